// Entries such as `#ledge/joy` pass on the exports of features. Where a feature's folder has been deleted, it has none.
declare module "*-exports.ts" {}
