import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{joinFile}from"./chunk-HH5IN3GE.js";import"./chunk-TL3SQETJ.js";import"./chunk-BATYJ5MP.js";import"./chunk-CWON4TG2.js";import"./chunk-OIZLSYH6.js";export{joinFile};
