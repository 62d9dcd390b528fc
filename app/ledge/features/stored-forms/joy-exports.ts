export { StoredForm, type StoredFormProps } from "./components/stored-form.tsx";
