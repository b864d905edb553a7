import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{joinFile}from"./chunk-JCYL626E.js";import"./chunk-TL3SQETJ.js";import"./chunk-BATYJ5MP.js";import"./chunk-6TUGXF7U.js";import"./chunk-OIZLSYH6.js";export{joinFile};
