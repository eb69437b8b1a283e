// Compiles only if each method of the last release answers the same type as it did, and takes what it took.

import type * as Released from "released";
import type * as Current from "sectord";

type Changed = {
  [Name in Released.MethodName]: [Current.Result<Name>, Released.Result<Name>, Released.Params<Name>] extends [
    Released.Result<Name>,
    Current.Result<Name>,
    Current.Params<Name>,
  ]
    ? never
    : Name;
}[Released.MethodName];

type None<Names extends never> = Names;

export type Checks = [None<Changed>, None<Exclude<Current.SectordErrorName, Released.SectordErrorName>>];
