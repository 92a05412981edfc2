// A page whose session has ended could only try to reconnect for ever. Loading it again leads to the sign-in form.
setInterval(async () => {
  if (!window.socket?.disconnected) return;
  const answer = await fetch(import.meta.url, { method: "HEAD" }).catch(() => null);
  if (answer?.status === 401) location.reload();
}, 2000);
