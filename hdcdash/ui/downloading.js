// Press the hidden button that holds the file, once, as soon as Streamlit has drawn it.
{
  const ticket = "TICKET";
  window.sentTickets ??= new Set();
  const press = (triesLeft) => {
    const button = document.querySelector(`.st-key-file_${ticket} button:enabled`);
    if (window.sentTickets.has(ticket) || !triesLeft) return;
    if (!button) return setTimeout(press, 50, triesLeft - 1);
    window.sentTickets.add(ticket);
    button.click();
  };
  press(400);
}
