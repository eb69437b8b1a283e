import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/build-once.ts"],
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
  },
});
