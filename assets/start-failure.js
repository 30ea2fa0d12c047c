// Says why, and offers another try, if the workbench fails to replace the splash screen. It is
// part of the page itself, so that it is there when nothing else arrives.

{
  const SLOW_MILLIS = 30_000;

  const explain = (text) => {
    const splash = document.getElementById("splash");
    if (!splash) return;
    splash.role = "alert";
    splash.querySelector("p").textContent = text;
    if (splash.querySelector("button")) return;
    const onclick = () => location.reload();
    splash.append(
      Object.assign(document.createElement("button"), { textContent: "Try again", onclick }),
    );
  };

  const fail = (reason) => {
    clearTimeout(slowTimer);
    const say = () => explain(`Kindling could not start: ${reason}`);
    if (document.readyState === "loading") addEventListener("DOMContentLoaded", say);
    else say();
  };

  const slowTimer = setTimeout(
    explain,
    SLOW_MILLIS,
    "Kindling is still loading. The connection may be slow.",
  );

  const onError = ({ target, message }) => {
    if (target instanceof HTMLScriptElement) fail("one of its scripts could not be downloaded.");
    else if (!window.WebAssembly) fail("this browser has WebAssembly turned off.");
    else if (message) fail(message);
  };
  // A script's failure to load does not bubble, so it is caught on the way down.
  addEventListener("error", onError, true);
  addEventListener("unhandledrejection", ({ reason }) => fail(reason?.message ?? reason));
}
