# Generated from protocol/ by `npm run generate`. Do not edit.
"""All that is generated. Every module outside this folder is written by hand."""
