import { useEffect, useState } from "react";
import { useParams } from "react-router";
import {
  apiInterface,
  indexedDbInterface,
  InterfaceProvider,
  type InterfaceSource,
  memoryInterface,
  SingleProvider,
  TableConsumer,
  TableProvider,
  useInterface,
  useSingle,
} from "#ledge/client";
import { Field, Submit } from "#ledge/forms";
import { CreateForm, FilterForm, UpdateForm } from "#ledge/joy";
import { chores } from "../../models/lab/tables.ts";
import { useGivenProps } from "./bench.ts";

const SOURCES: Record<string, () => InterfaceSource> = {
  api: () => apiInterface,
  memory: () => memoryInterface(),
  indexedDb: () => indexedDbInterface("lab"),
};

function Chosen() {
  const { record, loading } = useSingle(chores);
  return (
    <section aria-label="Chosen">
      <h2>{loading ? "Loading" : (record?.name ?? "Absent")}</h2>
      <UpdateForm table={chores} only={["name", "points"]} />
    </section>
  );
}

function Chores() {
  const source = useInterface(chores);
  const [key, setKey] = useState("");
  useEffect(() => void Object.assign(window, { chores: source }), [source]);
  return (
    <TableProvider
      table={chores}
      query={{ done: false, $sort: { points: -1 }, $limit: 3 }}
      {...useGivenProps()}
    >
      <TableConsumer table={chores}>
        {({ array, list, remove }) => (
          <>
            <ul aria-label="Open" aria-busy={list.loading}>
              {array.map(({ _key, name }) => (
                <li key={_key}>{name}</li>
              ))}
            </ul>
            <button onClick={() => void remove.trigger(key)}>Remove</button>
            <output>{remove.error?.status}</output>
          </>
        )}
      </TableConsumer>
      <CreateForm table={chores} only={["name", "points"]} aria-label="New" />
      <input aria-label="Key" value={key} onChange={(event) => setKey(event.target.value)} />
      {key && (
        <SingleProvider table={chores} rowKey={key}>
          <Chosen />
        </SingleProvider>
      )}
      <FilterForm
        table={chores}
        aria-label="Filter"
        runOnMount
        toQuery={({ points }) => ({ points: { $gte: points } })}
      >
        {({ results, loading }) => (
          <>
            <Field name="points" label="At least" />
            <Submit>Search</Submit>
            <p title="Found">
              {loading ? "Searching" : `Found: ${results.map(({ name }) => name).join(", ")}.`}
            </p>
          </>
        )}
      </FilterForm>
    </TableProvider>
  );
}

export default function Tables() {
  const [source] = useState(SOURCES[useParams().source ?? ""]);
  return (
    <InterfaceProvider value={source ?? apiInterface}>
      <Chores />
    </InterfaceProvider>
  );
}
