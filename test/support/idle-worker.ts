// The kit's tests make their own Workers, around tables of their own.
export default { fetch: () => new Response(null, { status: 404 }) };
