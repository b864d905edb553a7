import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{joinFile}from"./chunk-B3PHCLNH.js";import"./chunk-TL3SQETJ.js";import"./chunk-BATYJ5MP.js";import"./chunk-GT4KRYOM.js";import"./chunk-OIZLSYH6.js";export{joinFile};
