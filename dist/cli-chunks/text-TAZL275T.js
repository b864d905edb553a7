import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{columns,statusText}from"./chunk-VLAXOSII.js";import"./chunk-XACJ5TTR.js";import"./chunk-ZTFCKG2Q.js";import"./chunk-FJY5VEXX.js";import"./chunk-RIUPMJUW.js";import"./chunk-OIZLSYH6.js";export{columns,statusText};
