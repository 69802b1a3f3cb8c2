using System.Globalization;
using System.Text;

namespace Haplotint.Formats;

/// <summary>Finds what records use and their header fails to declare, and declares it with a type that fits.</summary>
internal sealed class VcfSurvey(VcfHeader header)
{
    private const string Description = "Not declared in the input";

    private readonly OrderedDictionary<(string Kind, string Id), FieldType> undeclared = [];
    private readonly HashSet<string> declaredInfo = [];
    private byte[] declaredFormat = [], declaredFilter = [];

    /// <summary>Each holds the values of those before it.</summary>
    private enum FieldType
    {
        Flag,
        Integer,
        Float,
        String,
    }

    public void Add(VcfRecord record)
    {
        AddFilters(record.Column(VcfRecord.FilterColumn));
        AddInfo(record.Column(VcfRecord.InfoColumn));
        if (record.SampleCount > 0)
            AddFormat(record);
    }

    public void Complete()
    {
        foreach (var ((kind, id), type) in undeclared)
        {
            if (kind == "INFO")
                header.DeclareInfo(id, type == FieldType.Flag ? "0" : NumberOf(id), type.ToString(), Description);
            else if (id == "GT")
                header.DeclareFormat(id, "1", "String", "Genotype");
            else
                header.DeclareFormat(id, NumberOf(id), type.ToString(), Description);
        }
        // Old callers gave these a fixed count, of which bcftools warns.
        header.SetFormatNumber("PL", "G");
        header.SetFormatNumber("GL", "G");
    }

    /// <summary>The count of values that the specification reserves for a key.</summary>
    private static string NumberOf(string id) => id switch
    {
        "AD" or "ADF" or "ADR" => "R",
        "AC" or "AF" => "A",
        "GL" or "GP" or "PL" => "G",
        "AN" or "DP" or "END" or "GQ" or "MQ" or "NS" or "PQ" or "PS" => "1",
        _ => ".",
    };

    private static FieldType TypeOf(string? values) => (values ?? ".").Split(',').Max(value =>
        value == "." || int.TryParse(value, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _)
            ? FieldType.Integer
            : double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
                ? FieldType.Float
                : FieldType.String);

    private void AddFilters(ReadOnlySpan<byte> filters)
    {
        if (filters.SequenceEqual(declaredFilter))
            return;
        declaredFilter = filters.ToArray();
        foreach (string id in Encoding.UTF8.GetString(filters).Split(';'))
        {
            if (id is not ("" or "." or "PASS") && !header.Declares("FILTER", id))
                header.DeclareFilter(id, Description);
        }
    }

    private void AddInfo(ReadOnlySpan<byte> info)
    {
        Span<char> known = stackalloc char[64];
        foreach (var range in info.Split((byte)';'))
        {
            var field = info[range];
            int equals = field.IndexOf((byte)'=');
            var key = equals < 0 ? field : field[..equals];
            if (key is [] or [(byte)'.'] || (Encoding.UTF8.TryGetChars(key, known, out int length)
                && declaredInfo.GetAlternateLookup<ReadOnlySpan<char>>().Contains(known[..length])))
            {
                continue;
            }
            string id = Encoding.UTF8.GetString(key);
            if (header.Declares("INFO", id))
                declaredInfo.Add(id);
            else
                Widen("INFO", id, equals < 0 ? FieldType.Flag : TypeOf(Encoding.UTF8.GetString(field[(equals + 1)..])));
        }
    }

    private void AddFormat(VcfRecord record)
    {
        var format = record.Column(VcfRecord.FormatColumn);
        if (format.SequenceEqual(declaredFormat))
            return;
        string[] unknown = [.. Encoding.UTF8.GetString(format).Split(':')
            .Where(id => id is not ("" or ".") && !header.Declares("FORMAT", id))];
        if (unknown is [])
            declaredFormat = format.ToArray();
        foreach (string id in unknown)
        {
            for (int sample = 0; sample < record.SampleCount; sample++)
                Widen("FORMAT", id, id == "GT" ? FieldType.String : TypeOf(record.GetFormat(sample, id)));
        }
    }

    private void Widen(string kind, string id, FieldType type) =>
        undeclared[(kind, id)] = (FieldType)Math.Max((int)type, (int)undeclared.GetValueOrDefault((kind, id)));
}
