export const textMethods = {};
