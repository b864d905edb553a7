import ts from "typescript";

/** Stands for a part of a pattern that is known only at run time, such as an escaped name. */
const UNKNOWN = "name";

/** Each regular expression in a source file. One that is constructed is worked out from the file's constants. */
export function findPatterns(path, text) {
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
  const nodes = [];
  (function visit(node) {
    nodes.push(node);
    ts.forEachChild(node, visit);
  })(file);
  const constants = new Map(nodes.filter(ts.isVariableDeclaration).map((it) => [it.name.getText(), it.initializer]));

  /** A text, a list, a pattern, or nothing. `given` holds the arguments of the helper that `node` is part of. */
  function evaluate(node, given, depth = 0) {
    if (!node || depth > 20) return undefined;
    const value = (part, scope = given) => evaluate(part, scope, depth + 1);
    const all = (parts) => parts.flatMap((part) => (ts.isSpreadElement(part) ? value(part.expression) : [value(part)]));
    const textOf = (it) => (typeof it === "string" ? it : (it?.source ?? UNKNOWN));
    const fill = ({ head, templateSpans, ...whole }, key) =>
      head
        ? head[key] + templateSpans.map((it) => textOf(value(it.expression)) + it.literal[key]).join("")
        : whole[key];
    if (ts.isRegularExpressionLiteral(node)) {
      const end = node.text.lastIndexOf("/");
      return { source: node.text.slice(1, end), flags: node.text.slice(end + 1) };
    }
    if (ts.isStringLiteralLike(node)) return node.text;
    if (ts.isTemplateExpression(node)) return fill(node, "text");
    if (ts.isTaggedTemplateExpression(node)) return fill(node.template, "rawText");
    if (ts.isIdentifier(node)) return node.text in given ? given[node.text] : value(constants.get(node.text));
    if (ts.isArrayLiteralExpression(node)) return all(node.elements);
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken)
      return textOf(value(node.left)) + textOf(value(node.right));
    if (ts.isPropertyAccessExpression(node)) return value(node.expression)?.[node.name.text];
    if (ts.isNewExpression(node) && node.expression.getText() === "RegExp") {
      const [source, flags] = all(node.arguments);
      return { source: textOf(source), flags: /^[dgimsuvy]*$/.test(flags) ? flags : "" };
    }
    if (!ts.isCallExpression(node)) return undefined;
    const { expression: callee, arguments: args } = node;
    if (ts.isPropertyAccessExpression(callee)) {
      const list = value(callee.expression);
      if (!Array.isArray(list)) return undefined;
      // Lists are mapped only to take each pattern's source.
      return callee.name.text === "join" ? list.map(textOf).join(value(args[0])) : list;
    }
    const helper = constants.get(callee.getText());
    if (!helper || !ts.isArrowFunction(helper)) return undefined;
    const values = all(args);
    const scope = helper.parameters.map(({ name, dotDotDotToken, initializer }, index) => [
      name.getText(),
      dotDotDotToken ? values.slice(index) : (values[index] ?? value(initializer)),
    ]);
    return value(helper.body, Object.fromEntries(scope));
  }

  const makesPattern = (node) =>
    ts.isRegularExpressionLiteral(node) || ts.isNewExpression(node) || ts.isCallExpression(node);
  return nodes.filter(makesPattern).flatMap((node) => {
    const pattern = evaluate(node, Object.create(null));
    const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
    return pattern?.source === undefined ? [] : [{ ...pattern, path, line }];
  });
}
