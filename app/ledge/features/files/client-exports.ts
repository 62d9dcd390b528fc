export { sendBlob, uploadFile, type UploadOptions } from "./upload-client.ts";
