import { type Job, work } from "../measure.ts";
import { type CranfieldInput, measureCranfield } from "./cranfield.ts";
import { measureSteering, type SteeringInput } from "./steering.ts";

await work<Job & CranfieldInput & SteeringInput>({ cranfield: measureCranfield, steering: measureSteering });
