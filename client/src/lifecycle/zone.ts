/** Tells the server the browser's time zone. As a cookie, it goes along with the connection and with later pages. */
export function tellZone(): void {
  const zone = encodeURIComponent(Intl.DateTimeFormat().resolvedOptions().timeZone);
  // biome-ignore lint/suspicious/noDocumentCookie: it must be set before the connection opens
  document.cookie = `tandem-zone=${zone}; path=/; max-age=31536000; samesite=lax`;
}
