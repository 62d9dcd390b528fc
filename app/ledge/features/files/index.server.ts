export { type StoredFile, storeFile } from "./store.ts";
