import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{joinFile}from"./chunk-H57ZUCQV.js";import"./chunk-TL3SQETJ.js";import"./chunk-BATYJ5MP.js";import"./chunk-GFXWUMVC.js";import"./chunk-OIZLSYH6.js";export{joinFile};
