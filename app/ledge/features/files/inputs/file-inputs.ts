// One module for both, so that every page carries the list of files to load only once.
export { FileInput } from "./file.tsx";
export { PlainFile } from "./plain-file.tsx";
