import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
function ok(value){return{ok:!0,value}}var fail=error=>({ok:!1,error}),messageOf=error=>error instanceof Error?error.message:String(error),errnoOf=error=>error instanceof Error&&"code"in error?error.code:void 0;export{ok,fail,messageOf,errnoOf};
