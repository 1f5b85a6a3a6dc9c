namespace OpcBridge.Import.Ignition;

/// <summary>Turns the properties of one Ignition tag into the keys of a tag.</summary>
internal static class TagMapping
{
    public static Entry Convert(
        ExportedTag tag, ItemPath item, DeviceSettings device, bool keepWritable, Action<string> note)
    {
        var offset = item.Number - (device.ZeroBased == true ? 0 : 1);
        if (offset < 0)
        {
            throw tag.Unfit("opcItemPath", "has the number 0, which needs Zero-based Addressing");
        }

        var dataType = tag["dataType"] ?? "";
        if (dataType.EndsWith("Array", StringComparison.Ordinal) || dataType is "DataSet" or "Document")
        {
            throw tag.Unfit("dataType", "is not a single value");
        }

        var scale = ScaleOf(tag);
        var isNumber = item.Type is not ("bool" or "string");
        var hasFraction = scale is not null || item.Type.StartsWith("float", StringComparison.Ordinal);
        var wasRounded = hasFraction && dataType.StartsWith("Int", StringComparison.Ordinal);
        var wasNoNumber = isNumber && dataType is "Boolean" or "String" or "DateTime";
        if (wasRounded || wasNoNumber)
        {
            note($"Ignition converted its value to {dataType}. It is now served without that step.");
        }

        if (HasAlarmsScriptsOrHistory(tag))
        {
            note("Its alarms, scripts and history are not carried over.");
        }

        var writable = item.Table is "coil" or "holding" && !(tag.Flag("readOnly") ?? !keepWritable);
        if (writable && LimitsWriters(tag))
        {
            writable = false;
            note("Ignition limited who may write it, so it is read-only.");
        }

        var stringOrder = device.ReverseStrings == true ? "BADC" : "ABCD";
        return new Entry(tag.Line, tag.Path) { Comment = item.Text }
            .With("name", NameOf(tag)).With("table", item.Table).With("offset", offset)
            .With("type", item.Type == "bool" ? null : item.Type).With("bit", item.Bit).With("length", item.Length)
            .With("order", item.Type == "string" ? stringOrder : null)
            .With("scale", scale).With("writable", writable ? true : null)
            .WithCaption("unit", isNumber ? TextOf(tag, "engUnit", note) : null)
            .WithCaption("description", TextOf(tag, "documentation", note) ?? TextOf(tag, "tooltip", note));
    }

    public static string NameOf(ExportedTag tag) => string.Join('.', tag.Parts.Select(PlainDraft.NamePart));

    private static bool HasAlarmsScriptsOrHistory(ExportedTag tag) =>
        tag.Node("alarms")?.Items.Count > 0
        || tag.Node("eventScripts")?.Items.Count > 0
        || tag.Node("historyEnabled")?.Text == "true";

    private static bool LimitsWriters(ExportedTag tag) =>
        tag.Node("writePermissions")?["securityLevels"]?.Items.Count > 0
        || tag["accessRights"] is not (null or "Read_Write");

    private static string? TextOf(ExportedTag tag, string key, Action<string> note)
    {
        try
        {
            return PlainDraft.OneLine(tag[key]);
        }
        catch (NotImportableException e)
        {
            note($"It has lost its {key}. {e.Message}");
            return null;
        }
    }

    private static Entry? ScaleOf(ExportedTag tag)
    {
        var mode = tag["scaleMode"];
        if (mode is null or "Off")
        {
            return null;
        }

        if (mode is not ("Linear" or "SquareRoot"))
        {
            throw tag.Unfit("scaleMode", "is neither Linear nor SquareRoot");
        }

        // An export omits a key at its default, which is beyond doubt only for the low ends.
        double[] Ends(string low, string high) =>
            [tag.Number(low) ?? 0, tag.Number(high) ?? throw new NotImportableException($"Its scaling lacks {high}.")];
        var clamp = tag["clampMode"] switch
        {
            null or "No_Clamp" => null,
            "Clamp_Low" => "low",
            "Clamp_High" => "high",
            "Clamp_Both" => "both",
            _ => throw tag.Unfit("clampMode", "is not known"),
        };
        return new Entry(tag.Line, tag.Path).With("raw", Ends("rawLow", "rawHigh"))
            .With("to", Ends("scaledLow", "scaledHigh")).With("curve", mode == "Linear" ? null : "sqrt")
            .With("clamp", clamp);
    }
}
