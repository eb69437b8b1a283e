import { defineConfig } from "vitest/config";

/** These leave no trace in their process, so they share one. Loading the engine for each file takes most of a second. */
const ENGINE_TESTS =
  "test/{btree,columns,contract,damage,faults,format,fuzzy,model,queries,ranking,text,vector}/**/*.test.ts";

const shared = {
  tags: [{ name: "slow", description: "Left out of `npm test`, and run by `npm run test:slow`.", timeout: 300_000 }],
  // TypeBox is hundreds of small modules, and every test file would load them one by one.
  deps: {
    optimizer: {
      ssr: { enabled: true, include: ["@sinclair/typebox", "@sinclair/typebox/compiler", "@sinclair/typebox/value"] },
    },
  },
  maxWorkers: 3,
  testTimeout: 60_000,
  hookTimeout: 60_000,
};

export default defineConfig({
  test: {
    ...shared,
    globalSetup: ["test/support/build-once.ts"],
    projects: [
      { test: { ...shared, name: "engine", include: [ENGINE_TESTS], isolate: false, restoreMocks: true } },
      { test: { ...shared, name: "others", include: ["test/**/*.test.ts"], exclude: [ENGINE_TESTS] } },
    ],
  },
});
