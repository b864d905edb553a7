import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles}from"./chunk-4SWAV52R.js";import"./chunk-RIUPMJUW.js";import"./chunk-OIZLSYH6.js";export{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles};
