import type { ReactElement } from "react";
import { InterfaceProvider, memoryInterface, TableProvider, useEndlessList, useTable } from "#ledge/client";
import {
  createAutoForm,
  createFormPlugin,
  EditOnly,
  EditTrigger,
  Field,
  SaveError,
  Submit,
  ViewOnly,
} from "#ledge/forms";
import {
  CardFooter,
  EntityForm,
  Form,
  joyPlugin,
  Markdown,
  type ResourceHeader,
  type ResourceItem,
  ResourceManager,
  StoredForm,
  useCardStack,
} from "#ledge/joy";
import { inferValueType } from "#ledge/transfer";
import { memos } from "../models/shop/tables.ts";

const OwnForm = createAutoForm(createFormPlugin({ components: { ...joyPlugin.components } }));
const sketch = memoryInterface({ rows: { memos: [{ text: "Kept in memory" }] } });
const POLL = { entity: "Poll", steps: { only: [{ key: "wish", type: "text", label: "Your wish" }] } };
const SHELF: ResourceItem[] = [{ id: "1", name: "Price list" }];
const HEADERS: ResourceHeader<ResourceItem>[] = [{ columnName: "Name", getValue: ({ name }) => name }];

function Sketch(): ReactElement[] {
  return useTable(memos).array.map(({ _key, text }) => <p key={_key}>{text}</p>);
}

function HoursCard({ hours }: { hours: string }): ReactElement {
  return <CardFooter>{hours}</CardFooter>;
}

function Clients(): ReactElement {
  const { ref, rows } = useEndlessList({ table: "customers", query: { sort: ["name"] }, minRowHeight: 36 });
  return (
    <div ref={ref} style={{ height: 200, overflow: "auto" }}>
      {rows.map(({ _key, _label }) => (
        <p key={_key} data-key={_key}>{`Listed: ${_label}`}</p>
      ))}
    </div>
  );
}

export default function Showroom(): ReactElement {
  const { push } = useCardStack();
  return (
    <main>
      <Markdown>{`Twelve is a **${inferValueType("12")}**`}</Markdown>
      <button
        type="button"
        onClick={() =>
          push({ id: "hours", title: "Hours", Component: HoursCard, props: { hours: "Nine to five" } })
        }
      >
        Opening hours
      </button>
      <Clients />
      <InterfaceProvider value={sketch}>
        <TableProvider table={memos}>
          <Sketch />
        </TableProvider>
      </InterfaceProvider>
      <OwnForm table={memos} mode="create" exclude={["customerId"]} submitLabel="Own look" />
      <EntityForm table={memos} data={{ id: 1, text: "Laid out by hand" }}>
        <Field name="text" />
        <SaveError />
        <ViewOnly>Only viewing</ViewOnly>
        <EditOnly>
          <Submit />
        </EditOnly>
        <EditTrigger />
      </EntityForm>
      <Form action="countOrders">
        <Submit>Count the orders</Submit>
      </Form>
      <StoredForm schema={POLL} onSubmit={(answers) => console.log(answers)} />
      <ResourceManager items={SHELF} headers={HEADERS} height={200} />
    </main>
  );
}
