# Generated from protocol/ by `npm run generate`. Do not edit.
"""The protocol's methods, for the asyncio client."""
