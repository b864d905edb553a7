import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles}from"./chunk-X4OOYK6L.js";import"./chunk-GFXWUMVC.js";import"./chunk-OIZLSYH6.js";export{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles};
