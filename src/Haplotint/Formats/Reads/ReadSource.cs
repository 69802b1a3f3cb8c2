namespace Haplotint.Formats;

/// <summary>
/// The usable reads of several SAM, BAM or CRAM files, in coordinate order whatever the order of the files. Any
/// region can be read any number of times, and by several threads at once, each with its own <see cref="ReadCursor"/>.
/// </summary>
internal sealed class ReadSource : IDisposable
{
    private readonly List<ReadInput> inputs = [];
    private readonly List<ReadGroup> groups = [];

    // For each input: its contigs' numbers here, and the reverse.
    private readonly List<int[]> sharedContigs = [];
    private readonly List<Dictionary<int, int>> ownContigs = [];
    private readonly RunContext context;
    private long[] readsBefore = [];
    private bool[]? wantedGroups;

    private ReadSource(string name, RunContext context) => (Contigs, this.context) = (new ContigList(name), context);

    /// <summary>The contigs of all files. A cursor's records are numbered by this list.</summary>
    public ContigList Contigs { get; }

    public IReadOnlyList<ReadGroup> Groups => groups;

    /// <summary>The files as given, for a pass over every record in its first order.</summary>
    public IReadOnlyList<ReadInput> Inputs => inputs;

    /// <summary>What the cursors have passed over. A cursor adds its counts when it is disposed.</summary>
    public SkippedReads Skipped { get; } = new();

    public static ReadSource Open(IReadOnlyList<string> paths, ReadOptions options, RunContext context)
    {
        ArgumentOutOfRangeException.ThrowIfZero(paths.Count);
        for (int i = 0; i < paths.Count; i++)
        {
            FileSystem.RequireInput(paths[i]);
            if (paths.Take(i).Any(earlier => FileSystem.AreSame(earlier, paths[i])))
                throw new HaplotintException(
                    $"{paths[i]} is given twice, which would count each read twice. Give it once.");
        }

        var source = new ReadSource(FileSystem.InputName(paths[0]), context);
        try
        {
            foreach (string path in paths)
                source.Add(new AlignmentFile(path, options, context), options);
            source.CountReads();
            return source;
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>Makes cursors pass over the groups that no sample was matched to.</summary>
    public void Keep(SampleMatch match) => wantedGroups = [.. match.SampleOfGroup.Select(sample => sample >= 0)];

    /// <summary>The usable records that overlap a region, by start. Supplementary records are among them.</summary>
    /// <param name="contig">An index into <see cref="Contigs"/>.</param>
    /// <param name="start">The region's first position, from 0.</param>
    /// <param name="end">One past its last.</param>
    /// <param name="counted">Whether skipped records that start in the region go into <see cref="Skipped"/>. Say no
    /// when reading a region again.</param>
    public ReadCursor Read(int contig, int start = 0, int end = int.MaxValue, bool counted = true)
    {
        // A query takes time for each 16 kb that it spans, even past the contig's end.
        (start, end) = (Math.Max(0, start), Math.Min(end, Contigs[contig].Length));
        var cursor = new ReadCursor(start, wantedGroups, counted ? Skipped : null, context.Cancellation);
        try
        {
            for (int i = 0; i < inputs.Count && start < end; i++)
            {
                if (ownContigs[i].TryGetValue(contig, out int own))
                    cursor.Add(inputs[i], inputs[i].Index.Query(own, start, end), sharedContigs[i]);
            }
            return cursor;
        }
        catch
        {
            cursor.Dispose();
            throw;
        }
    }

    /// <summary>The same as a sequence. It yields one record, refilled each time.</summary>
    public IEnumerable<AlignmentRecord> Records(Region region, bool counted = true)
    {
        using var cursor = Read(region.Contig, region.Start, region.End, counted);
        using var record = new AlignmentRecord();
        while (cursor.Next(record))
            yield return record;
    }

    /// <summary>About what share of all reads lie before a position, for progress.</summary>
    public double Fraction(int contig, int position)
    {
        double within = Math.Clamp((double)position / Math.Max(1, Contigs[contig].Length), 0, 1);
        return double.Lerp(readsBefore[contig], readsBefore[contig + 1], within) / Math.Max(1, readsBefore[^1]);
    }

    /// <summary>For each contig of one input, its index in <see cref="Contigs"/>.</summary>
    public int[] SharedContigs(int input) => sharedContigs[input];

    public bool HasReads(int contig) => readsBefore[contig + 1] > readsBefore[contig];

    public void Dispose() => inputs.ForEach(input => input.Dispose());

    private void Add(AlignmentFile file, ReadOptions options)
    {
        try
        {
            sharedContigs.Add(Merge(file.Header.Contigs));
            ownContigs.Add(sharedContigs[^1].Index().ToDictionary(pair => pair.Item, pair => pair.Index));
            inputs.Add(new ReadInput(file, groups, options, context));
            Skipped.Add(SkipReason.Unmapped, inputs[^1].Index.UnplacedCount);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private int[] Merge(ContigList own)
    {
        var matcher = new ContigMatcher(own.Source, Contigs, context);
        int[] shared = [.. own.Select(contig => matcher.Find(contig.Name))];
        for (int i = 0; i < shared.Length; i++)
        {
            if (shared[i] < 0)
            {
                shared[i] = Contigs.Add(own[i].Name, own[i].Length);
            }
            else if (Contigs[shared[i]].Length != own[i].Length)
            {
                throw new HaplotintException($"{own[i].Name} has {own[i].Length} bases in {own.Source}, but "
                    + $"{Contigs[shared[i]].Length} in an earlier file. Align all reads to the same reference.");
            }
        }
        return shared;
    }

    private void CountReads()
    {
        // A CRAM index holds no counts, so a contig's length stands in, at about a read for each 100 bases.
        const int BasesPerRead = 100;
        readsBefore = new long[Contigs.Count + 1];
        for (int i = 0; i < inputs.Count; i++)
        {
            foreach (var (shared, own) in ownContigs[i])
                readsBefore[shared + 1] += inputs[i].Index.MappedCount(own) ?? Contigs[shared].Length / BasesPerRead;
        }
        for (int contig = 0; contig < Contigs.Count; contig++)
            readsBefore[contig + 1] += readsBefore[contig];
    }
}
