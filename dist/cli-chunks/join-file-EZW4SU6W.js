import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{joinFile}from"./chunk-BGUTLUGA.js";import"./chunk-TL3SQETJ.js";import"./chunk-BATYJ5MP.js";import"./chunk-46UK6TRR.js";import"./chunk-OIZLSYH6.js";export{joinFile};
