import { build, type Metafile, type Plugin } from "esbuild";
import { REPOSITORY_ROOT } from "./output.ts";

/**
 * Bundles the stemmers and stop words as a string, which is compiled when a text index first needs them. As code they
 * would add to every start. `inputs` is given their files, which the outer build does not see, for the licence notices.
 */
export function deferLanguages(inputs: Metafile["inputs"]): Plugin {
  return {
    name: "defer-languages",
    setup(outer) {
      outer.onLoad({ filter: /[\\/]analysis[\\/]languages\.ts$/ }, async ({ path }) => {
        const { outputFiles, metafile } = await build({
          absWorkingDir: REPOSITORY_ROOT,
          entryPoints: [path],
          bundle: true,
          platform: "node",
          target: "node20",
          format: "iife",
          globalName: "languages",
          minify: true,
          metafile: true,
          write: false,
        });
        Object.assign(inputs, metafile.inputs);
        const source = JSON.stringify(`${outputFiles[0].text} return languages;`);
        return {
          contents: `let loaded; export const rulesOf = (language) => (loaded ??= new Function(${source})()).rulesOf(language);`,
        };
      });
    },
  };
}
