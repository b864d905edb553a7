import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{columns,statusText}from"./chunk-VAELXBXO.js";import"./chunk-AWAM3KJA.js";import"./chunk-UDVQ6XJD.js";import"./chunk-FJY5VEXX.js";import"./chunk-46UK6TRR.js";import"./chunk-OIZLSYH6.js";export{columns,statusText};
