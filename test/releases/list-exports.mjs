// Prints the names that a declaration file exports, one a line.

import ts from "typescript";

const path = process.argv[2];
const program = ts.createProgram([path], { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
const checker = program.getTypeChecker();
for (const { name } of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path))))
  console.log(name);
