import { createContext, use } from "react";

/** `r` only shows, `w` always edits, and `rw` shows until someone starts editing. */
export type FormMode = "r" | "rw" | "w";

/** Whether a form is showing or editing. */
export interface Editing {
  /** Whether any field is being edited. */
  editing: boolean;
  isNew: boolean;
  formMode: FormMode;
  /** Starts editing one field or, given no name, all. */
  startEditing: (field?: string) => void;
  /** Goes back to showing, and drops the edits. */
  stopEditing: () => void;
}

export interface EditingState extends Editing {
  trigger: "field" | "form" | null;
  isEditing: (field: string) => boolean;
  /** Whether the record's rules let the viewer change a field. */
  isEditable: (field: string) => boolean;
  /** The field that was clicked to start, which should get the focus. */
  clicked?: string;
}

export const ALWAYS_EDITING: EditingState = {
  editing: true,
  isNew: true,
  formMode: "w",
  trigger: null,
  startEditing: () => {},
  stopEditing: () => {},
  isEditing: () => true,
  isEditable: () => true,
};

export const EditingContext = createContext(ALWAYS_EDITING);

/** Whether the surrounding form is being edited, and whether its record is new. */
export function useEditing(): Editing {
  return use(EditingContext);
}
