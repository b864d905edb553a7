import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{columns,statusText}from"./chunk-GNNRURCS.js";import"./chunk-QZO5HKMK.js";import"./chunk-ZU3HVDCC.js";import"./chunk-FJY5VEXX.js";import"./chunk-CWON4TG2.js";import"./chunk-OIZLSYH6.js";export{columns,statusText};
