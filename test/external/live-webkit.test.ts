// Live pages in WebKit, which is Safari's engine.
import { testLivePages } from "./support/browser-suite.js";
import { useOtherBrowser } from "./support/other-browsers.js";
import { launchWebKit } from "./support/webkit.js";

testLivePages(useOtherBrowser(launchWebKit));
