import { requireFlag } from "#ledge/audience/server";
import { withLedge } from "#ledge/context/server";
import { type StoredFile, storeFile } from "#ledge/files/server";
import { submitForm } from "#ledge/stored-forms/server";

export const action = withLedge(async (args) => {
  await requireFlag(args, "new-report");
  const text = await args.request.text();
  const stored: { file: StoredFile } = await storeFile(args, [new TextEncoder().encode(text)], {
    name: "receipt.txt",
    type: "scan",
  });
  const { answers } = await submitForm(args, "feedback", { spent: 20, remark: text });
  return Response.json({ url: stored.file.url, answers });
});
