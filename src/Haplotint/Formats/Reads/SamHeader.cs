namespace Haplotint.Formats;

/// <summary>The header of an alignment file.</summary>
internal sealed class SamHeader(ContigList contigs, string text)
{
    private static readonly string[] QualityAssigningAligners =
    [
        "bwa", "minimap", "bowtie2", "pbmm2", "ngmlr", "winnowmap", "hisat", "novoalign", "dragen", "dragmap",
        "strobealign", "bbmap", "blasr", "dorado", "sentieon", "giraffe",
    ];

    public ContigList Contigs => contigs;

    /// <summary>The name of an aligner in the @PG lines that is known to assign mapping qualities, or null.</summary>
    public string? QualityAssigningAligner => Lines("@PG")
        .SelectMany(line => new[] { line.GetValueOrDefault("PN"), line.GetValueOrDefault("ID") })
        .FirstOrDefault(program => program is not null
            && QualityAssigningAligners.Any(aligner =>
                program.StartsWith(aligner, StringComparison.OrdinalIgnoreCase)));

    /// <summary>The lines of one type, each as its tags and their values.</summary>
    public IEnumerable<Dictionary<string, string>> Lines(string type)
    {
        for (int start = 0, end; start < text.Length; start = end + 1)
        {
            end = text.IndexOf('\n', start) is >= 0 and var stop ? stop : text.Length;
            if (!text.AsSpan(start).StartsWith(type))
                continue;
            var tags = new Dictionary<string, string>();
            foreach (string field in text[start..end].TrimEnd('\r').Split('\t')
                .Where(field => field is [_, _, ':', ..]))
                tags.TryAdd(field[..2], field[3..]);
            yield return tags;
        }
    }

    /// <summary>Our @PG line, with an ID of its own and chained to the last program.</summary>
    public string ProgramLine(string? commandLine)
    {
        var ids = Lines("@PG").Select(line => line.GetValueOrDefault("ID")).OfType<string>().ToList();
        string id = "haplotint";
        for (int n = 1; ids.Contains(id); n++)
            id = $"haplotint.{n}";
        return $"@PG\tID:{id}\tPN:haplotint" + (ids.Count > 0 ? $"\tPP:{ids[^1]}" : "")
            + $"\tVN:{Product.Version}"
            + (commandLine is null ? "" : $"\tCL:{string.Concat(commandLine.Select(c => char.IsControl(c) ? ' ' : c))}")
            + "\n";
    }
}
