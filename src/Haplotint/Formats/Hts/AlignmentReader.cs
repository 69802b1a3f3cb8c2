using System.Runtime.InteropServices;

namespace Haplotint.Formats;

/// <summary>
/// Reads every record of a SAM, BAM or CRAM file, in file order or by region. For one thread at a time.
/// </summary>
internal sealed unsafe class AlignmentReader : IDisposable
{
    private const int NoCoordinate = -2, Nothing = -5;

    private readonly HtsFile file;
    private readonly ReferenceGenome? reference;
    private HtsIterator? iterator;
    private HtsIndex? cramIndex;
    private SamHeader? header;
    private long recordsRead;

    /// <summary>Opens a regular file. <see cref="AlignmentFile"/> makes one of a pipe.</summary>
    public AlignmentReader(string path, string name, ReferenceGenome? reference = null, int threads = 0)
    {
        (Name, this.reference) = (name, reference);
        file = HtsFile.OpenRead(path, name, Refusal);
        try
        {
            HeaderHandle = Htslib.sam_hdr_read(file);
            if (HeaderHandle.IsInvalid)
                throw new HaplotintException(
                    $"{name} has a corrupt or invalid header. `samtools head` shows the fault.");
            if (Kind == HtsKind.Cram)
                PrepareCram();
            // Threads that parse SAM lose the number of a bad line.
            file.UseThreads(Kind == HtsKind.Sam ? 0 : threads);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name { get; }

    public HtsKind Kind => file.Format.Kind;

    /// <summary>Whether this is a BAM file in BGZF blocks, which an index can point into.</summary>
    public bool IsBlockedBam => Kind == HtsKind.Bam && file.Format.Compression == HtsCompression.Bgzf;

    public SamHeader Header => header ??= ParseHeader();

    public SamHeaderHandle HeaderHandle { get; }

    /// <summary>The virtual offset of a BAM file's next record.</summary>
    public ulong Offset => file.Blocks == null ? 0 : file.Blocks->Offset;

    /// <summary>Fills the record; false at the end of the file, or of the region last queried.</summary>
    public bool Read(AlignmentRecord record)
    {
        int status = TryRead(record);
        if (status < -1)
            throw Fault();
        recordsRead++;
        return status >= 0;
    }

    /// <summary>Makes <see cref="Read"/> give the records that overlap a region.</summary>
    public void Query(HtsIndex index, int contig, int start, int end)
    {
        iterator?.Dispose();
        iterator = Kind == HtsKind.Bam
            ? Htslib.hts_itr_query(index, contig, start, end, &ReadForIterator)
            : Htslib.sam_itr_queryi(index, contig, start, end);
        // htslib gives no iterator for a contig without records.
        if (iterator.IsInvalid && Kind == HtsKind.Bam && index.MappedCount(contig) == 0)
            iterator = Htslib.sam_itr_queryi(index, Nothing, 0, 0);
        if (iterator.IsInvalid)
            throw new HaplotintException($"the index of {Name} does not fit it. Make it again with `samtools index`.");
    }

    /// <summary>Keeps the last blocks read, for a run of small queries that would each inflate the same ones.</summary>
    public void CacheBlocks() => Htslib.hts_set_cache_size(file, 1 << 20);

    /// <summary>Loads a BAM file's index, which the caller then owns. Null if it is broken or another file's.</summary>
    public HtsIndex? LoadBamIndex(string path, string indexPath)
    {
        var index = Load(path, indexPath);
        if (!index.IsInvalid && Htslib.hts_idx_nseq(index) == Header.Contigs.Count && EndsAlike(index, path))
            return index;
        index.Dispose();
        return null;
    }

    /// <summary>A CRAM file's index, which lives inside this reader. Null if it is broken.</summary>
    public HtsIndex? CramIndex(string path, string indexPath) =>
        (cramIndex ??= Load(path, indexPath).LivingIn(file)).IsInvalid ? null : cramIndex;

    public void Dispose()
    {
        iterator?.Dispose();
        cramIndex?.Dispose();
        HeaderHandle?.Dispose();
        file.Dispose();
    }

    private static string? Refusal(HtsKind kind) => kind switch
    {
        HtsKind.Sam or HtsKind.Bam or HtsKind.Cram => null,
        HtsKind.Empty => "is empty. Did the step that made it fail?",
        HtsKind.Fasta or HtsKind.Fastq =>
            "holds sequences that are not aligned. Align reads first, with minimap2 or BWA.",
        HtsKind.Vcf or HtsKind.Bcf => "holds variants, not reads. Give it with --vcf.",
        HtsKind.Bai or HtsKind.Crai or HtsKind.Csi => "is an index. Name the alignment file itself.",
        _ => "is not a SAM, BAM or CRAM file. Check the order of the arguments.",
    };

    /// <summary>
    /// Stands in for htslib's own step of a BAM iterator, which is slow to find where a long read ends.
    /// </summary>
    [UnmanagedCallersOnly]
    private static int ReadForIterator(Bgzf* blocks, nint file, Bam1* record, int* contig, long* start, long* end)
    {
        int status = Htslib.bam_read1(blocks, record);
        if (status >= 0)
            (*contig, *start, *end) = (record->Contig, record->Position, AlignmentRecord.EndOf(record));
        return status;
    }

    private HtsIndex Load(string path, string indexPath) =>
        Htslib.sam_index_load3(file, Path.GetFullPath(path), Path.GetFullPath(indexPath), flags: 0);

    private int TryRead(AlignmentRecord record)
    {
        ObjectDisposedException.ThrowIf(file.IsClosed, this);
        int status = iterator is null
            ? Htslib.sam_read1(file.DangerousGetHandle(), HeaderHandle.DangerousGetHandle(), record.Lend())
            : Htslib.hts_itr_next(file.Blocks, iterator.DangerousGetHandle(), record.Lend(), file.DangerousGetHandle());
        // sam_read1 makes this check, and bam_read1 does not.
        if (status >= 0 && Math.Max((uint)(record.Contig + 1), (uint)(record.MateContig + 1)) > Header.Contigs.Count)
            return -2;
        // A block that fails its checksum can look like the end of the file.
        return status == -1 && file.Blocks != null && file.Blocks->Error != 0 ? -2 : status;
    }

    /// <summary>Whether the records with a contig end where the index says. With another file's, they do not.</summary>
    private bool EndsAlike(HtsIndex index, string path)
    {
        const int EndMarkerBytes = 28, BlockBytes = 1 << 16;
        iterator?.Dispose();
        iterator = Htslib.sam_itr_queryi(index, NoCoordinate, 0, 0);
        if (iterator.IsInvalid)
            return false;
        ulong offset = ((HtsIteratorFields*)iterator.DangerousGetHandle())->Offset;
        long bytesAfter = FileSystem.Size(path) - (long)(offset >> 16);
        using var record = new AlignmentRecord();
        int status = TryRead(record);
        return offset != 0 && (status >= 0
            ? record.Contig < 0
            : status == -1 && bytesAfter is >= 0 and <= EndMarkerBytes + BlockBytes);
    }

    private SamHeader ParseHeader()
    {
        var contigs = new ContigList(Name);
        for (int contig = 0; contig < Htslib.sam_hdr_nref(HeaderHandle); contig++)
        {
            string name = Marshal.PtrToStringUTF8((nint)Htslib.sam_hdr_tid2name(HeaderHandle, contig))!;
            contigs.Add(name, Htslib.sam_hdr_tid2len(HeaderHandle, contig));
        }
        return new SamHeader(contigs, Marshal.PtrToStringUTF8(Htslib.sam_hdr_str(HeaderHandle)) ?? "");
    }

    private void PrepareCram()
    {
        // These two tags are all that htslib can look a sequence up by, on disk or on a server. The decoder has its
        // own copy of the header, so ours keeps them.
        nint decoderHeader = Htslib.cram_fd_get_header(file.Fields->Stream);
        for (int contig = 0; contig < Header.Contigs.Count; contig++)
        {
            byte* name = Htslib.sam_hdr_tid2name(HeaderHandle, contig);
            if (Htslib.sam_hdr_remove_tag_id(decoderHeader, "SQ", "SN", name, "M5") < 0
                || Htslib.sam_hdr_remove_tag_id(decoderHeader, "SQ", "SN", name, "UR") < 0)
            {
                throw TextInput.Damaged(Name);
            }
        }
        if (reference is not null && Htslib.hts_set_fai_filename(file, reference.PathForCram(Header.Contigs)) != 0)
            throw new HaplotintException($"{reference.Name} cannot be opened as the reference of {Name}.");
    }

    private Exception Fault() => HtsFile.ReadFault(Name, Kind switch
    {
        HtsKind.Cram when reference is null =>
            "is a CRAM file that needs its reference, or is corrupt. Give the FASTA it was made with in --reference.",
        HtsKind.Cram => $"was not made with the reference {reference.Name}, or is corrupt. Check --reference.",
        HtsKind.Sam when Header.Contigs.Count == 0 =>
            "has no @SQ header lines, or an invalid record. Write SAM with its header: `samtools view -h`.",
        HtsKind.Sam => $"has an invalid or cut record on line {file.Fields->LineNumber}. "
            + "`samtools view` names the field.",
        _ when iterator is null => $"is truncated or corrupt after record {recordsRead}. Copy or make it again.",
        _ => "is corrupt, or its index is another file's. Copy or make both again.",
    });
}
