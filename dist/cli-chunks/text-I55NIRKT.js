import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{columns,statusText}from"./chunk-NYAGUKYR.js";import"./chunk-LHDZIEHA.js";import"./chunk-AISIFOME.js";import"./chunk-FJY5VEXX.js";import"./chunk-6TUGXF7U.js";import"./chunk-OIZLSYH6.js";export{columns,statusText};
