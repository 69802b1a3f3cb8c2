using System.Globalization;
using System.Text;

namespace Haplotint.Formats;

/// <summary>The header of a VCF file. Lines that are not replaced keep their text and order.</summary>
internal sealed class VcfHeader
{
    private const string FileFormat = "##fileformat=";

    private readonly List<string> lines = [FileFormat + "VCFv4.2"];
    private readonly Dictionary<(string Kind, string Id), int> lineOf = [];

    public List<string> Samples { get; } = [];

    /// <summary>The FORMAT fields that were declared anew as Integer, whose old values may be something else.</summary>
    public HashSet<string> NowIntegers { get; } = [];

    /// <summary>The declared contigs in order. The length is 0 where none is given.</summary>
    public IEnumerable<Contig> Contigs =>
        lineOf.Where(entry => entry.Key.Kind == "contig").OrderBy(entry => entry.Value)
        .Select(entry => new Contig(entry.Key.Id,
            long.TryParse(Attribute(lines[entry.Value], "length"), CultureInfo.InvariantCulture, out long length)
                ? (int)Math.Clamp(length, 0, Limits.ContigLength)
                : 0));

    /// <summary>
    /// Whether a line such as <c>##FORMAT=&lt;ID=GT,…&gt;</c> is there; the kind is FORMAT, INFO, contig…
    /// </summary>
    public bool Declares(string kind, string id) => lineOf.ContainsKey((kind, id));

    /// <summary>Adds a line that starts with ##.</summary>
    public void Add(string line)
    {
        int equals = line.IndexOf('=');
        if (line.StartsWith(FileFormat, StringComparison.OrdinalIgnoreCase))
        {
            lines[0] = FileFormat + line[FileFormat.Length..]
                .Replace("vcfv", "VCFv", StringComparison.OrdinalIgnoreCase);
            return;
        }
        // Other readers warn of a line that is not key=value.
        lines.Add(equals > 2 ? line : $"##comment={line[2..].Trim()}");
        if (equals > 2 && Attribute(line, "ID") is { } id)
            lineOf.TryAdd((line[2..equals], id), lines.Count - 1);
    }

    /// <summary>Adds a line, unless the same one is there from an earlier run.</summary>
    public void AddOnce(string line)
    {
        if (!lines.Contains(line))
            Add(line);
    }

    /// <summary>Declares a FORMAT field, in place of any earlier declaration.</summary>
    public void DeclareFormat(string id, string number, string type, string description)
    {
        if (type == "Integer" && lineOf.TryGetValue(("FORMAT", id), out int old)
            && Attribute(lines[old], "Type") != type)
            NowIntegers.Add(id);
        Declare("FORMAT", id, $",Number={number},Type={type},Description=\"{description}\"");
    }

    public void DeclareInfo(string id, string number, string type, string description) =>
        Declare("INFO", id, $",Number={number},Type={type},Description=\"{description}\"");

    public void DeclareFilter(string id, string description) =>
        Declare("FILTER", id, $",Description=\"{description}\"");

    /// <summary>Declares a contig, unless it is declared already. A length of 0 is left out.</summary>
    public void DeclareContig(string name, int length = 0)
    {
        if (!Declares("contig", name))
            Declare("contig", name, length > 0 ? $",length={length}" : "");
    }

    /// <summary>Corrects the Number of a FORMAT field, if it is declared.</summary>
    public void SetFormatNumber(string id, string number)
    {
        if (lineOf.TryGetValue(("FORMAT", id), out int line) && Attribute(lines[line], "Number") is { } old)
            lines[line] = lines[line].Replace($"Number={old},", $"Number={number},");
    }

    public byte[] ToBytes() => Encoding.UTF8.GetBytes(string.Join('\n', lines)
        + "\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"
        + (Samples.Count > 0 ? $"\tFORMAT\t{string.Join('\t', Samples)}\n" : "\n"));

    /// <summary>An unquoted value in a line of the form <c>##kind=&lt;key=value,…&gt;</c>.</summary>
    private static string? Attribute(string line, string key)
    {
        int start = line.IndexOf('=') + 2;
        if (start >= line.Length || line[start - 1] != '<')
            return null;
        var body = line.AsSpan(start).TrimEnd();
        body = body.EndsWith('>') ? body[..^1] : body;
        bool quoted = false;
        for (int i = 0, field = 0; i <= body.Length; i++)
        {
            if (i < body.Length && body[i] == '"' && (i == 0 || body[i - 1] != '\\'))
                quoted = !quoted;
            if (i < body.Length && (quoted || body[i] != ','))
                continue;
            var text = body[field..i].Trim();
            if (text.StartsWith(key) && text[key.Length..] is ['=', .. var value])
                return value.ToString();
            field = i + 1;
        }
        return null;
    }

    private void Declare(string kind, string id, string rest)
    {
        string line = $"##{kind}=<ID={id}{rest}>";
        if (lineOf.TryAdd((kind, id), lines.Count))
            lines.Add(line);
        else
            lines[lineOf[(kind, id)]] = line;
    }
}
