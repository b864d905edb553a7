import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{columns,statusText}from"./chunk-5BJTDGUM.js";import"./chunk-SO5EIWR3.js";import"./chunk-FLY2GJEZ.js";import"./chunk-FJY5VEXX.js";import"./chunk-GFXWUMVC.js";import"./chunk-OIZLSYH6.js";export{columns,statusText};
