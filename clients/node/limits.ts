// `limit: Infinity` means all, and JSON has no such number.

interface Limited {
  limit?: unknown;
  include?: unknown;
}

/** The parameters, with no larger limit than the daemon takes, also in each `include`. */
export function withFiniteLimits(params: Limited): object {
  const { include } = params;
  if (typeof include !== "object" || include === null || Array.isArray(include)) return withFiniteLimit(params);
  const named = Object.entries(include).map(([name, each]) => [name, withFiniteLimit(each)]);
  return { ...withFiniteLimit(params), include: Object.fromEntries(named) };
}

function withFiniteLimit(params: Limited): object {
  const limit = params?.limit;
  return typeof limit === "number" && limit > Number.MAX_SAFE_INTEGER
    ? { ...params, limit: Number.MAX_SAFE_INTEGER }
    : params;
}
