import { createContext, use } from "react";
import type { UploadOptions } from "../../files/client-exports.ts";
import type { InputProps } from "../../../ui/forms/components.ts";
import type { Scope } from "../schema/expression.ts";
import type { Attachment } from "../schema/texts.ts";
import type { StoredField } from "../schema/types.ts";

export type Uploader = (
  file: File,
  options: Pick<UploadOptions, "signal" | "onProgress">,
) => Promise<Attachment>;

/** What an input needs to know beyond the form engine's props. */
export interface AnswerOptions {
  stored: StoredField;
  /** The answers around it, as they stand. */
  scope: Scope;
  upload: Uploader;
}

export type AnswerProps = InputProps & AnswerOptions;

export const AnsweringContext = createContext<AnswerOptions | undefined>(undefined);

export function useAnswering(): AnswerOptions {
  const answering = use(AnsweringContext);
  if (!answering) throw new Error("Use this inside <StoredForm>.");
  return answering;
}
