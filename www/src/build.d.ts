/** True in exaq.html, which has no host, no service worker and no threads. */
declare const SINGLE_FILE: boolean;
