// The page loads this first, so that any reload for isolation comes before the large downloads.

import { offline } from "./offline.js";

offline.keep();
