import {
  type Announcements,
  DndContext,
  DragOverlay,
  MouseSensor,
  pointerWithin,
  TouchSensor,
  useDndContext,
  useDraggable,
  useDroppable,
  useSensor,
  useSensors,
} from "@dnd-kit/core";
import { type ComponentProps, type ReactElement, type ReactNode, useId } from "react";

// Dragging with a mouse or a finger. Each screen that uses it has its own keys for the same moves.

const MOUSE = { activationConstraint: { distance: 5 } };
/** A finger must rest first, so that a swipe still scrolls. */
const TOUCH = { activationConstraint: { delay: 250, tolerance: 8 } };
/** The result of a move is announced by its toast. */
const SILENT: Announcements = {
  onDragStart: () => "",
  onDragOver: () => "",
  onDragEnd: () => "",
  onDragCancel: () => "",
};

interface Dragged {
  picture: ReactNode;
  accepts: (zone: string) => boolean;
  onDrop: (zone: string) => void;
}

function useDragged(): Partial<Dragged> | undefined {
  return useDndContext().active?.data.current;
}

function Picture(): ReactNode {
  return useDragged()?.picture;
}

export function DragArea({ children }: { children: ReactNode }): ReactElement {
  return (
    <DndContext
      id={useId()}
      sensors={useSensors(useSensor(MouseSensor, MOUSE), useSensor(TouchSensor, TOUCH))}
      collisionDetection={pointerWithin}
      accessibility={{ announcements: SILENT, screenReaderInstructions: { draggable: "" } }}
      onDragEnd={({ active, over }) => over && active.data.current?.onDrop(String(over.id))}
    >
      {children}
      <DragOverlay dropAnimation={null}>
        <Picture />
      </DragOverlay>
    </DndContext>
  );
}

/** A list item that can be dragged to the zones that it accepts, unless it has no `drag`. */
export function DragItem({
  id,
  drag,
  ...item
}: ComponentProps<"li"> & { id: string; drag?: Omit<Dragged, "picture"> }): ReactElement {
  const picture = (
    <div className={item.className} data-lifted inert>
      {item.children}
    </div>
  );
  const { setNodeRef, listeners, isDragging } = useDraggable({
    id,
    disabled: !drag,
    data: { ...drag, picture },
  });
  return <li {...item} {...listeners} ref={setNodeRef} data-dragged={isDragging || undefined} />;
}

/** Where items can be dropped. During a drag its `data-drop` is "refused", "allowed" or "over". */
export function DropZone({ id, ...zone }: ComponentProps<"section"> & { id: string }): ReactElement {
  const dragged = useDragged();
  const isAllowed = dragged?.accepts?.(id) ?? true;
  const { setNodeRef, isOver } = useDroppable({ id, disabled: !isAllowed });
  return (
    <section
      {...zone}
      ref={setNodeRef}
      data-drop={dragged && (isAllowed ? (isOver ? "over" : "allowed") : "refused")}
    />
  );
}
