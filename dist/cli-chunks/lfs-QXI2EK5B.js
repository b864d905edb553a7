import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles}from"./chunk-RD7UJGEV.js";import"./chunk-CWON4TG2.js";import"./chunk-OIZLSYH6.js";export{exportLfsFiles,findSecretIn,importLfsFiles,listLfsFiles};
