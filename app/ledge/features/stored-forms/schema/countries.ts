import { getCountries } from "libphonenumber-js/min";

// The dialling plans cover ISO 3166, but for two islands that it counts elsewhere and seven places with no phones.
const NOT_IN_ISO = new Set(["AC", "TA"]);
const WITHOUT_PHONES = ["AQ", "BV", "GS", "HM", "PN", "TF", "UM"];

export const COUNTRIES: string[] = [
  ...getCountries().filter((code) => !NOT_IN_ISO.has(code)),
  ...WITHOUT_PHONES,
];
