export const id = 54;
export const ids = [54];
export const modules = {

/***/ 6054:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   findTitle: () => (/* binding */ findTitle)
/* harmony export */ });
/* harmony import */ var commonmark__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(962);
/* harmony import */ var _common_text_js__WEBPACK_IMPORTED_MODULE_1__ = __webpack_require__(2450);


/** A title is near the top, and parsing a megabyte to find none is slow. */
const TITLE_SEARCH_CHARS = 16 * 1024;
/** The first level-1 heading, as plain text. */
function findTitle(markdown) {
    const document = new commonmark__WEBPACK_IMPORTED_MODULE_0__/* .Parser */ .iX().parse(markdown.slice(0, TITLE_SEARCH_CHARS));
    for (let block = document.firstChild; block; block = block.next) {
        const title = block.type === "heading" && block.level === 1 ? (0,_common_text_js__WEBPACK_IMPORTED_MODULE_1__/* .oneLine */ .TN)(plainText(block)) : "";
        if (title)
            return (0,_common_text_js__WEBPACK_IMPORTED_MODULE_1__/* .clip */ .$Q)(title, 200);
    }
    return undefined;
}
function plainText(heading) {
    let text = "";
    const walker = heading.walker();
    for (let step = walker.next(); step; step = walker.next()) {
        const { type, literal } = step.node;
        if (type === "softbreak" || type === "linebreak")
            text += " ";
        else if (!(type === "html_inline" && literal?.startsWith("<!--")))
            text += literal ?? "";
    }
    return text.replace(/\p{Cc}/gu, " ");
}


/***/ })

};
