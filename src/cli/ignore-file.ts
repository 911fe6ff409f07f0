/** Each ESLint instance warns of an `.eslintignore`, which belongs to the older ESLint that the project runs itself. */
export function hideIgnoreFileWarning(): void {
  const printers = process.listeners("warning");
  process.removeAllListeners("warning");
  process.on("warning", (warning) => {
    if (warning.name !== "ESLintIgnoreWarning") for (const print of printers) print(warning);
  });
}
