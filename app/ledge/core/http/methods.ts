const SAFE_METHODS = new Set(["GET", "HEAD", "OPTIONS"]);

export function isSafeMethod(request: Request): boolean {
  return SAFE_METHODS.has(request.method);
}
