import { expect, test } from "vitest";
import { parseTag } from "../../clients/editors/vscode/src/tags-file.ts";

test.each([
  ["f\ta.c\t12", { name: "f", path: "a.c", line: 12 }],
  ['f\ta.c\t12;"\tkind:function\tclass:A::B', { line: 12, kind: "function", scope: "A::B" }],
  ['f\ta.c\t/^\tf(a \\/ b);"\\\\$/;"\tf\tline:3\tfile:', { text: '\tf(a / b);"\\', line: 3, kind: "f" }],
  ['f\ta.c\t7;?^f(a \\? b?;"\tf', { text: "f(a ? b", line: 7 }],
  ["f\ta.c\t/^cost \\$$/", { text: "cost $", line: undefined }],
  ["shop\\\\bill\tsrc\\\\a.php\t1", { name: "shop\\bill", path: "src\\a.php" }],
])("the VS Code extension reads the tag %j", (line, tag) => {
  expect(parseTag(line)).toMatchObject(tag);
});

test.each(["", "!_TAG_FILE_FORMAT\t2\t/extended/", "f\ta.c", "f\ta.c\t", "f\ta.c\t/^int f(", "a\tb\tc"])(
  "the VS Code extension takes %j for no tag",
  (line) => expect(parseTag(line)).toBeUndefined(),
);
