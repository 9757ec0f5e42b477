// Changes what is on the page into new markup in place, so that focus, scroll position and a press in
// progress survive.

// The browser and panel.js set these attributes, and Python does not know of them.
const OWN_ATTRIBUTES = ["open", "data-scrolls"];

// Make the content of `target` that of the markup.
function showMarkup(target, markup) {
  const template = document.createElement("template");
  template.innerHTML = markup;
  morphChildren(target, template.content);
}

// Make the children of `present` equal to those of `wanted`, position by position.
function morphChildren(present, wanted) {
  const wantedChildren = [...wanted.childNodes];
  while (present.childNodes.length > wantedChildren.length) present.lastChild.remove();
  wantedChildren.forEach((wantedChild, position) => {
    const child = present.childNodes[position];
    if (!child) {
      present.append(wantedChild);
    } else if (child.nodeName !== wantedChild.nodeName || isAnotherPicture(child, wantedChild)) {
      child.replaceWith(wantedChild);
    } else if (wantedChild.nodeType !== Node.TEXT_NODE) {
      morphElement(child, wantedChild);
    } else if (child.data !== wantedChild.data) {
      child.data = wantedChild.data;
    }
  });
}

// Changing a picture shape by shape is slower than replacing it.
function isAnotherPicture(present, wanted) {
  return wanted.nodeName === "svg" && present.ariaLabel !== wanted.ariaLabel;
}

// Make an element equal to another of the same kind.
function morphElement(present, wanted) {
  if (wanted.nodeName === "DIV" && wanted.childElementCount > 1) {
    // Comparing it whole would compare its parts again at every depth.
    copyAttributes(present, wanted);
    morphChildren(present, wanted);
    return;
  }
  // These are read first, since morphing moves the options of a list and overwrites the attributes.
  const { value, checked } = wanted;
  const valueIsNew = present.getAttribute("value") !== wanted.getAttribute("value");
  if (!present.isEqualNode(wanted)) {
    copyAttributes(present, wanted);
    if (!isSameList(present, wanted)) morphChildren(present, wanted);
  } else if (present.querySelector("input, select")) {
    morphChildren(present, wanted); // A control's state is not in its attributes.
  }
  if (present.type === "checkbox") {
    present.checked = checked;
  } else if (present.value !== value && maySetValue(present, valueIsNew)) {
    present.value = value;
  }
}

function copyAttributes(present, wanted) {
  for (const name of present.getAttributeNames()) {
    if (!OWN_ATTRIBUTES.includes(name) && !wanted.hasAttribute(name)) present.removeAttribute(name);
  }
  for (const name of wanted.getAttributeNames()) {
    const value = wanted.getAttribute(name);
    if (present.getAttribute(name) !== value) present.setAttribute(name, value);
  }
}

// Return whether both are lists with the same options, so that only the choice can differ.
function isSameList(present, wanted) {
  return (
    present.nodeName === "SELECT" &&
    present.textContent === wanted.textContent &&
    present.length === wanted.length
  );
}

// Return whether Python's value may replace that of a control. The user may be typing in it.
function maySetValue(control, valueIsNew) {
  if (control.nodeName === "SELECT") return true;
  if (control.nodeName !== "INPUT" || control.type === "file") return false;
  if (control !== document.activeElement) return true;
  // A field that reports every key is ahead of Python's answer.
  return valueIsNew && !control.dataset.input;
}
