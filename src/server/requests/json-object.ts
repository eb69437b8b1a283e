export * from "../wire/json-object.ts";
