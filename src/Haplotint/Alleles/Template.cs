namespace Haplotint.Alleles;

/// <summary>What a read could look like around a site, if it has one of the site's alleles.</summary>
/// <param name="Allele">Which allele.</param>
/// <param name="Codes">The bases; where a neighboring variant allows several, all their bits.</param>
/// <param name="Runs">The length of the run of one base that each lies in.</param>
internal readonly record struct Template(byte Allele, byte[] Codes, byte[] Runs)
{
    // Further alleles of a neighboring indel are not tried: each adds templates.
    private const int MostNeighborAlleles = 4;

    /// <summary>Each allele with each combination of neighboring indels, from one position up to another.</summary>
    public static Template[] AllOf(
        Variant variant, ReadOnlySpan<Variant> neighbors, ReferenceWindow reference, int from, int to)
    {
        Span<byte> background = stackalloc byte[to - from];
        for (int i = 0; i < background.Length; i++)
            background[i] = reference[from + i];
        int combinations = 1, indels = 0;
        foreach (var neighbor in neighbors)
        {
            if (neighbor.ChangesLength)
                (combinations, indels) = (combinations * Choices(neighbor), indels + 1);
            else
                Allow(neighbor, background, from);
        }

        var templates = new Template[variant.Alleles.Length * combinations];
        var edits = new Edit[1 + indels];
        for (int i = 0; i < templates.Length; i++)
        {
            edits[0] = variant.EditOf(variant.Alleles[i / combinations]);
            for (int n = neighbors.Length - 1, next = indels, rest = i; n >= 0; n--)
            {
                if (!neighbors[n].ChangesLength)
                    continue;
                (rest, int choice) = Math.DivRem(rest, Choices(neighbors[n]));
                edits[next--] = neighbors[n].EditOf(neighbors[n].Alleles[choice]);
            }

            byte[] codes = Apply(edits, background, from);
            templates[i] = new Template((byte)(i / combinations), codes, RunsOf(codes));
        }

        return templates;
    }

    private static int Choices(Variant indel) => Math.Min(indel.Alleles.Length, MostNeighborAlleles);

    /// <summary>Lets the background match each allele of a substitution too.</summary>
    private static void Allow(Variant neighbor, Span<byte> background, int offset)
    {
        foreach (string allele in neighbor.Alleles)
        {
            var edit = neighbor.EditOf(allele);
            for (int at = Math.Max(edit.Start, offset); at < Math.Min(edit.End, offset + background.Length); at++)
                background[at - offset] |= ReferenceWindow.Code(edit.Bases[at - edit.Start]);
        }
    }

    /// <summary>The background after the edits, less any that overlaps an earlier one.</summary>
    private static byte[] Apply(Span<Edit> edits, ReadOnlySpan<byte> background, int offset)
    {
        int length = background.Length;
        for (int i = 0; i < edits.Length; i++)
        {
            foreach (var earlier in edits[..i])
                edits[i] = edits[i].Overlaps(earlier) ? new Edit(0, 0, "") : edits[i];
            length += edits[i].Bases.Length - (edits[i].End - edits[i].Start);
        }

        edits.Sort((x, y) => (x.Start, x.End).CompareTo((y.Start, y.End)));
        var codes = new byte[length];
        int done = 0, written = 0;
        foreach (var edit in edits)
        {
            if (edit.IsNone)
                continue;
            background[done..(edit.Start - offset)].CopyTo(codes.AsSpan(written));
            written += edit.Start - offset - done;
            foreach (char letter in edit.Bases)
                codes[written++] = ReferenceWindow.Code(letter);
            done = edit.End - offset;
        }

        background[done..].CopyTo(codes.AsSpan(written));
        return codes;
    }

    private static byte[] RunsOf(byte[] codes)
    {
        var runs = new byte[codes.Length];
        for (int from = 0, to; from < codes.Length; from = to)
        {
            for (to = from + 1; to < codes.Length && codes[to] == codes[from] && codes[to] != ReferenceWindow.Any;)
                to++;
            for (int i = from; i < to; i++)
                runs[i] = (byte)Math.Min(to - from, ReferenceWindow.LongestRun);
        }

        return runs;
    }
}
