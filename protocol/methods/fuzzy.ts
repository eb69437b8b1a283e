export const fuzzyMethods = {};
