namespace Haplotint.Formats;

/// <summary>A temporary BAM file in coordinate order, with its index.</summary>
/// <param name="Path">The file.</param>
/// <param name="Index">Its index.</param>
/// <param name="Unplaced">How many records without a position were left out.</param>
internal sealed record SortedCopy(string Path, HtsIndex Index, long Unplaced);

/// <summary>Sorts alignments in bounded memory: sorted runs go to disk, and are then merged.</summary>
internal sealed class AlignmentSorter(AlignmentReader source, ScratchFolder scratch, RunContext context)
{
    /// <summary>Runs merged at once. Each takes a descriptor, 200 kB of buffers and a copy of the header.</summary>
    private const int MergeWidth = 64;

    private readonly List<string> finished = [];

    public SortedCopy Sort(int sortBytes)
    {
        var (batch, unplaced) = (new List<AlignmentRecord>(), 0L);
        Run? run = null;
        try
        {
            for (bool more = true; more;)
            {
                more = Fill(batch, sortBytes, ref unplaced);
                var sorted = InOrder(batch);
                // A batch that carries on from the last joins its run, so input that is in order needs no merge.
                if (run is not null && sorted is [var first, ..] && first.Coordinate < run.Last)
                {
                    finished.Add(run.Close());
                    run.Dispose();
                    run = null;
                }
                run ??= new Run(source, scratch, indexed: finished.Count == 0);
                sorted.ForEach(run.Write);
                Empty(batch);
            }
            if (finished.Count == 0)
                return run!.ToCopy(unplaced);
            finished.Add(run!.Close());
        }
        finally
        {
            Empty(batch);
            run?.Dispose();
        }
        return MergeAll(unplaced);
    }

    // Within a position the forward strand comes first, as samtools has it, so that both sorts give one result.
    private static (ulong, bool) Key(AlignmentRecord record) => (record.Coordinate, record.Has(SamFlags.Reverse));

    private static List<AlignmentRecord> InOrder(List<AlignmentRecord> batch) =>
        batch.Zip(batch.Skip(1)).All(pair => pair.First.Coordinate <= pair.Second.Coordinate)
            ? batch
            : [.. batch.OrderBy(Key)];

    private static void Empty(List<AlignmentRecord> batch)
    {
        batch.ForEach(record => record.Dispose());
        batch.Clear();
    }

    private bool Fill(List<AlignmentRecord> batch, int sortBytes, ref long unplaced)
    {
        using var next = new AlignmentRecord();
        for (long bytes = 0; bytes < sortBytes;)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (!source.Read(next))
                return false;
            if (next.Contig < 0 || next.Start < 0)
            {
                unplaced++;
                continue;
            }
            bytes += next.Bytes;
            batch.Add(new AlignmentRecord());
            batch[^1].Swap(next);
        }
        return true;
    }

    private SortedCopy MergeAll(long unplaced)
    {
        var paths = finished;
        while (paths.Count > MergeWidth)
        {
            paths = [.. paths.Chunk(MergeWidth).Select(group =>
            {
                using var merged = new Run(source, scratch, indexed: false);
                Merge(group, merged);
                return merged.Close();
            })];
        }
        using var whole = new Run(source, scratch, indexed: true);
        Merge([.. paths], whole);
        return whole.ToCopy(unplaced);
    }

    private void Merge(string[] paths, Run target)
    {
        var runs = new List<AlignmentReader>();
        try
        {
            foreach (string path in paths)
                runs.Add(new AlignmentReader(path, scratch.Name));
            using var merge = new RecordMerge<(ulong, bool)>(runs.Count, (run, next) => runs[run].Read(next), Key);
            using var record = new AlignmentRecord();
            while (merge.Next(record))
            {
                context.Cancellation.ThrowIfCancellationRequested();
                target.Write(record);
            }
        }
        finally
        {
            runs.ForEach(run => run.Dispose());
        }

        foreach (string path in paths)
            FileSystem.TryRemove(path, File.Delete);
    }

    private sealed class Run : IDisposable
    {
        private readonly string path;
        private readonly AlignmentWriter writer;
        private HtsIndex? index;

        public Run(AlignmentReader source, ScratchFolder scratch, bool indexed)
        {
            using var file = scratch.Create();
            path = file.Name;
            writer = new AlignmentWriter(file.SafeFileHandle, scratch.Name, "wb1", source);
            index = indexed ? HtsIndex.Start(source.Header.Contigs.Count, writer.Offset) : null;
        }

        public ulong Last { get; private set; }

        public void Write(AlignmentRecord record)
        {
            writer.Write(record);
            Last = record.Coordinate;
            if (index?.TryAdd(record, writer.Offset) == false)
                throw new HaplotintException(
                    $"read {TextInput.Quote(record.Name)} lies outside any contig. Remove it.");
        }

        public string Close()
        {
            writer.Close();
            return path;
        }

        public SortedCopy ToCopy(long unplaced)
        {
            index!.Finish(writer.Offset);
            var copy = new SortedCopy(Close(), index, unplaced);
            index = null;
            return copy;
        }

        public void Dispose()
        {
            writer.Dispose();
            index?.Dispose();
        }
    }
}
