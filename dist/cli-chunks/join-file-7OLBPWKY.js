import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{joinFile}from"./chunk-LM3UTDQA.js";import"./chunk-TL3SQETJ.js";import"./chunk-BATYJ5MP.js";import"./chunk-RIUPMJUW.js";import"./chunk-OIZLSYH6.js";export{joinFile};
