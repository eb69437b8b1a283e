/**
 * How a client's input ended. For a shell pipe that is only the end of the script, whose calls must run however long
 * they take. A program that speaks in headers could have waited for its answers, so it no longer needs them.
 */
export type Departure = "script" | "program";

/** How long after the end of its input a client still waits for a transaction, or a program for a long read. */
export const PARTING_WAIT_MS = 1000;
