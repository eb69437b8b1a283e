# Generated from protocol/ by `npm run generate`. Do not edit.
"""The blocking client: `sectord.aio` without `async` and `await`."""
