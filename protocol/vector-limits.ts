export const DEFAULT_VECTOR_LIMIT = 10;
export const MAX_DIMENSIONS = 8192;
