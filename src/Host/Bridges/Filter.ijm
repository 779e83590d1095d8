// From a macro: run("Faint deblur", "psf=gaussian:3 strength=0.5"). A frame is a file, or the title of an open image.
var values, folder;

if (nImages == 0)
    exit("faint: no image is open; open the one to filter");
about = unescape(about);
spell(command);
spell(plugins);
spell(usual);
spell(hints);
spell(helps);
spell(headings);
spell(conditions);
values = Array.copy(usual);
for (i = 0; i < names.length; i++) {
    if (kinds[i] == "choice")
        values[i] = "";
}
options = getArgument();
if (options == "")
    options = call("ij.Macro.getOptions");
if (options == "" || options == "null" || options == "0")
    ask();
else
    readOptions(options);
send();

// A dialog cannot change while it is open, so the parameters that an answer brings into play get the next one.
function ask() {
    for (i = 0; i < names.length; i++)
        values[i] = call("ij.Prefs.get", "faint." + filter + "." + names[i], values[i]);
    asked = newArray(names.length);
    offers = false;
    for (i = 0; i < names.length; i++)
        offers = offers || levels[i] == "advanced";
    advanced = false;
    page = nextPage(asked, advanced);
    while (page.length > 0 || offers) {
        if (showDialog(page, offers))
            advanced = true;
        offers = false;
        page = nextPage(asked, advanced);
    }
    for (i = 0; i < names.length; i++)
        call("ij.Prefs.set", "faint." + filter + "." + names[i], values[i]);
    for (i = 0; i < names.length; i++) {
        if (!asked[i])
            values[i] = "";
    }
}

// The parameters that apply and have not been asked for, as many as fit on a screen.
function nextPage(asked, advanced) {
    page = newArray(0);
    for (i = 0; i < names.length && page.length < 16; i++) {
        if (!asked[i] && (advanced || levels[i] != "advanced")) {
            if (applies(i, asked, advanced))
                page = Array.concat(page, i);
        }
    }
    for (k = 0; k < page.length; k++)
        asked[page[k]] = true;
    return page;
}

function applies(index, asked, advanced) {
    lines = split(conditions[index], "\n");
    for (k = 0; k < lines.length; k++) {
        words = split(lines[k], "\t");
        on = 0;
        while (names[on] != words[0])
            on++;
        value = "";
        if (asked[on])
            value = "" + values[on];
        if (words.length > 1 && value == "")
            value = "" + usual[on];
        if (value == "")
            return false;
        value = toLowerCase(replace(value, ":.*", ""));
        holds = (words.length == 1);
        if (!holds)
            holds = startsWith(words[1], "!");
        for (w = 1; w < words.length; w++) {
            if (words[w] == value)
                holds = true;
            if (words[w] == "!" + value)
                holds = false;
        }
        if (!holds)
            return false;
    }
    return true;
}

// Returns whether the advanced parameters are wanted too.
function showDialog(page, offers) {
    Dialog.create("Faint " + filter);
    Dialog.addMessage(replace(about, "(.{55,}?) ", "$1\n") + "\nWhat is left empty has its default, comes from the file, or is estimated.");
    help = "<html><body width=520>";
    heading = "";
    for (k = 0; k < page.length; k++) {
        i = page[k];
        if (headings[i] != heading)
            Dialog.addMessage(headings[i], 13, "#1f5fa8");
        heading = headings[i];
        help += "<p><b>" + names[i] + "</b>: " + helps[i];
        if (kinds[i] == "switch") {
            Dialog.addCheckbox(names[i], values[i] == "true" || (values[i] == "" && usual[i] == "true"));
        } else if (kinds[i] == "choice") {
            choices = split("-," + hints[i], ",");
            Dialog.addChoice(names[i], choices, values[i]);
        } else {
            Dialog.addString(names[i], values[i], 36);
            if (hints[i] != "") {
                Dialog.setInsets(0, 110, 4);
                Dialog.addMessage(hints[i], 11, "gray");
            }
        }
    }
    if (offers)
        Dialog.addCheckbox("advanced parameters", false);
    Dialog.addHelp(help);
    Dialog.show();
    for (k = 0; k < page.length; k++) {
        i = page[k];
        if (kinds[i] == "switch") {
            values[i] = "false";
            if (Dialog.getCheckbox())
                values[i] = "true";
        } else if (kinds[i] == "choice") {
            values[i] = replace(Dialog.getChoice(), "^-$", "");
        } else {
            values[i] = Dialog.getString();
        }
    }
    wanted = false;
    if (offers)
        wanted = Dialog.getCheckbox();
    return wanted;
}

// As ImageJ writes them: name=value, name=[a value with spaces], or the name alone for a switch.
function readOptions(text) {
    text = String.trim(text);
    while (lengthOf(text) > 0) {
        text += " ";
        end = indexOf(text, " ");
        equals = indexOf(text, "=");
        name = substring(text, 0, end);
        value = "true";
        if (equals >= 0 && equals < end) {
            name = substring(text, 0, equals);
            value = substring(text, equals + 1, end);
            if (startsWith(value, "[") && indexOf(text, "] ") > 0) {
                end = indexOf(text, "] ") + 1;
                value = substring(text, equals + 2, end - 1);
            }
        }
        known = (name == "advanced" || name == "defaults");
        for (i = 0; i < names.length; i++) {
            if (names[i] == name) {
                known = true;
                if (!(kinds[i] == "choice" && value == "-"))
                    values[i] = value;
            }
        }
        if (!known)
            exit("faint: " + filter + " has no parameter " + name + "; it takes " + String.join(names, ", "));
        text = String.trim(substring(text, end));
    }
}

function send() {
    source = getImageID();
    title = getTitle();
    folder = getDirectory("temp") + "faint-" + d2s(getTime(), 0) + "-" + d2s(random * 1e9, 0) + File.separator;
    File.makeDirectory(folder);
    showStatus("faint " + filter + "...");
    input = store(source, "input");

    // A colour picture would come back as RGB floats, which ImageJ cannot open. An OME-TIFF has them as three channels.
    output = folder + "result.tif";
    if (bitDepth() == 24 && nSlices == 1)
        output = folder + "result.ome.tif";
    request = filter + "\n" + escape(input) + "\n--output\n" + escape(output) + "\n";
    for (i = 0; i < names.length; i++) {
        value = values[i];
        if (lengthOf(value) == 0 || (value == usual[i] && kinds[i] != "choice"))
            continue;
        if (kinds[i] == "frame" && isImage(value)) {
            selectImage(value);
            value = store(getImageID(), names[i]);
        }
        request += "--" + names[i] + "=" + escape(value) + "\n";
    }
    for (i = 0; i < plugins.length; i++)
        request += "--plugins=" + escape(plugins[i]) + "\n";
    selectImage(source);
    File.saveString(request, folder + "request");
    if (File.exists(command[0]))
        start(folder + "request");
    answer = newArray("1", "faint: it did not run from " + command[0] + "; run faint bridge imagej again");
    if (File.exists(folder + "request.answer"))
        answer = split(unescape(File.openAsString(folder + "request.answer")), "\n");
    if (File.exists(folder + "result.ome.tif"))
        renamed = File.rename(output, folder + "result.tif");
    if (answer[0] == "0")
        present(source, title);
    files = getFileList(folder);
    for (i = 0; i < files.length; i++)
        removed = File.delete(folder + files[i]);
    removed = File.delete(folder);
    showStatus("");
    if (answer[0] != "0")
        exit(answer[answer.length - 1]);
    for (i = 1; i < answer.length; i++) {
        if (!startsWith(answer[i], "wrote "))
            print("faint " + filter + ": " + answer[i]);
    }
}

function start(request) {
    if (command.length == 1)
        said = exec(command[0], "bridge", "call", request);
    else
        said = exec(command[0], command[1], "bridge", "call", request);
}

function isImage(title) {
    titles = getList("image.titles");
    for (i = 0; i < titles.length; i++) {
        if (titles[i] == title)
            return true;
    }
    return false;
}

// Saves a copy, so that the image keeps its title, its file and its selection.
function store(image, name) {
    selectImage(image);
    batch = is("Batch Mode");
    selected = (selectionType() >= 0);
    run("Select None");
    if (!batch)
        setBatchMode(true);
    run("Duplicate...", "title=faint-copy duplicate");
    saveAs("Tiff", folder + name + ".tif");
    close();
    if (!batch)
        setBatchMode(false);
    selectImage(image);
    if (selected)
        run("Restore Selection");
    return folder + name + ".tif";
}

// The result gets each channel's colours from the source.
function present(source, title) {
    Stack.getDimensions(width, height, channels, slices, frames);
    Stack.getPosition(channel, slice, frame);
    coloured = is("composite");
    if (coloured)
        Stack.getDisplayMode(mode);
    open(folder + "result.tif");
    result = getImageID();
    rename(title + " " + filter);
    Stack.getDimensions(width, height, own, slices, frames);
    if (!coloured || own != channels || !is("composite"))
        return;
    Stack.setDisplayMode(mode);
    for (c = 1; c <= channels; c++) {
        selectImage(source);
        Stack.setChannel(c);
        getLut(reds, greens, blues);
        getMinAndMax(low, high);
        Stack.setChannel(channel);
        selectImage(result);
        Stack.setChannel(c);
        setLut(reds, greens, blues);
        setMinAndMax(low, high);
    }
    Stack.setPosition(channel, slice, frame);
}

function escape(text) {
    text = "" + text;
    safe = "";
    for (i = 0; i < lengthOf(text); i++) {
        code = charCodeAt(text, i);
        if (code < 32 || code > 126 || code == 92)
            safe += "\\u" + substring(toHex(65536 + code), 1);
        else
            safe += fromCharCode(code);
    }
    return safe;
}

function spell(texts) {
    for (i = 0; i < texts.length; i++)
        texts[i] = unescape(texts[i]);
}

function unescape(text) {
    whole = "";
    while (indexOf(text, "\\u") >= 0) {
        at = indexOf(text, "\\u");
        whole += substring(text, 0, at) + fromCharCode(parseInt(substring(text, at + 2, at + 6), 16));
        text = substring(text, at + 6);
    }
    return whole + text;
}
