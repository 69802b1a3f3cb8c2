using System.Reflection;
using System.Runtime.InteropServices;

namespace Haplotint.Formats;

/// <summary>
/// The functions of htslib that we call. None is variadic, and none is given a name that can be a URL.
/// </summary>
internal static unsafe partial class Htslib
{
    private const string Library = "hts";
    private const StringMarshalling Utf8 = StringMarshalling.Utf8;

    /// <summary>The oldest release whose interface we have checked ours against.</summary>
    private static readonly Version Oldest = new(1, 16);

    private static readonly Lazy<bool> Loaded = new(Load);

    /// <summary>Call before the first use of any function here.</summary>
    public static void Require() => _ = Loaded.Value;

    /// <summary>
    /// Whether a release has the struct layouts that we read: all of 1.x from <see cref="Oldest"/> on.
    /// </summary>
    public static bool IsSupported(string version) =>
        Version.TryParse(string.Concat(version.TakeWhile(c => c == '.' || char.IsAsciiDigit(c))), out var number)
        && number >= Oldest && number.Major == Oldest.Major;

    private static bool Load()
    {
        const string Remedy = "Install it with `apt install libhts3`, `dnf install htslib` or `brew install htslib`.";
        NativeLibrary.SetDllImportResolver(typeof(Htslib).Assembly, Resolve);
        try
        {
            string version = Marshal.PtrToStringUTF8(hts_version())!;
            if (!IsSupported(version))
                throw new HaplotintException(
                    $"htslib {version} was found, but {Oldest} or a later 1.x is needed. {Remedy}");
        }
        catch (DllNotFoundException e)
        {
            throw new HaplotintException($"htslib, which reads alignments and BCF, was not found. {Remedy}", e);
        }
        // Each failure is reported once, in our words.
        hts_set_log_level(0);
        return true;
    }

    // The number in these names is that of the binary interface, and changes when a struct's layout does.
    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? paths) =>
        name == Library && (NativeLibrary.TryLoad("libhts.so.3", out nint library)
            || NativeLibrary.TryLoad("libhts.3.dylib", out library)) ? library : 0;

    [LibraryImport("libc", SetLastError = true)]
    public static partial int dup(SafeHandle descriptor);

    [LibraryImport("libc")]
    public static partial int close(int descriptor);

    [LibraryImport(Library)]
    private static partial nint hts_version();

    [LibraryImport(Library)]
    private static partial void hts_set_log_level(int level);

    [LibraryImport(Library)]
    public static partial void hts_free(void* memory);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial nint hdopen(int descriptor, string mode);

    [LibraryImport(Library)]
    public static partial void hclose_abruptly(nint stream);

    [LibraryImport(Library)]
    public static partial int hts_detect_format(nint stream, out HtsFormat format);

    [LibraryImport(Library, StringMarshalling = Utf8, SetLastError = true)]
    public static partial HtsFile hts_hopen(nint stream, string name, string mode);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int hts_close(nint file);

    [LibraryImport(Library)]
    public static partial int hts_check_EOF(HtsFile file);

    [LibraryImport(Library)]
    public static partial Bgzf* hts_get_bgzfp(HtsFile file);

    [LibraryImport(Library)]
    public static partial int hts_set_threads(HtsFile file, int threads);

    [LibraryImport(Library)]
    public static partial void hts_set_cache_size(HtsFile file, int bytes);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int hts_set_fai_filename(HtsFile file, string reference);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int hts_opt_add(ref nint options, string option);

    [LibraryImport(Library)]
    public static partial int hts_opt_apply(HtsFile file, nint options);

    [LibraryImport(Library)]
    public static partial void hts_opt_free(nint options);

    [LibraryImport(Library)]
    public static partial nint cram_fd_get_header(nint cram);

    [LibraryImport(Library, SetLastError = true)]
    public static partial nint bgzf_read(Bgzf* file, byte* data, nuint length);

    [LibraryImport(Library, SetLastError = true)]
    public static partial nint bgzf_write(Bgzf* file, byte* data, nuint length);

    [LibraryImport(Library)]
    public static partial long bgzf_seek(Bgzf* file, long offset, int whence);

    [LibraryImport(Library)]
    public static partial SamHeaderHandle sam_hdr_read(HtsFile file);

    [LibraryImport(Library)]
    public static partial SamHeaderHandle sam_hdr_dup(SamHeaderHandle header);

    [LibraryImport(Library)]
    public static partial void sam_hdr_destroy(nint header);

    [LibraryImport(Library)]
    public static partial nint sam_hdr_str(SamHeaderHandle header);

    [LibraryImport(Library)]
    public static partial int sam_hdr_nref(SamHeaderHandle header);

    [LibraryImport(Library)]
    public static partial byte* sam_hdr_tid2name(SamHeaderHandle header, int contig);

    [LibraryImport(Library)]
    public static partial long sam_hdr_tid2len(SamHeaderHandle header, int contig);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int sam_hdr_add_lines(SamHeaderHandle header, string lines, nuint length);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int sam_hdr_remove_tag_id(nint header, string type, string idKey, byte* id, string key);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int sam_hdr_write(HtsFile file, SamHeaderHandle header);

    // The calls made for every record take bare pointers: counting a handle's references costs two atomic operations.
    [LibraryImport(Library, SetLastError = true)]
    public static partial int sam_read1(nint file, nint header, Bam1* record);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int sam_write1(nint file, nint header, Bam1* record);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int hts_itr_next(Bgzf* bgzf, nint iterator, Bam1* record, nint file);

    [LibraryImport(Library)]
    public static partial Bam1* bam_init1();

    [LibraryImport(Library)]
    public static partial void bam_destroy1(Bam1* record);

    [LibraryImport(Library)]
    public static partial byte* bam_aux_get(Bam1* record, byte* tag);

    [LibraryImport(Library)]
    public static partial long bam_aux2i(byte* value);

    [LibraryImport(Library)]
    public static partial int bam_aux_del(Bam1* record, byte* value);

    [LibraryImport(Library)]
    public static partial int bam_aux_update_int(Bam1* record, byte* tag, long value);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial HtsIndex sam_index_load3(HtsFile file, string path, string indexPath, int flags);

    [LibraryImport(Library, StringMarshalling = Utf8, SetLastError = true)]
    public static partial int sam_index_build3(string path, string indexPath, int minShift, int threads);

    [LibraryImport(Library)]
    public static partial HtsIndex hts_idx_init(int contigs, int format, ulong offset, int minShift, int levels);

    [LibraryImport(Library)]
    public static partial int hts_idx_push(HtsIndex index, int contig, long start, long end, ulong offset, int mapped);

    [LibraryImport(Library)]
    public static partial int hts_idx_finish(HtsIndex index, ulong offset);

    [LibraryImport(Library)]
    public static partial int hts_idx_nseq(HtsIndex index);

    [LibraryImport(Library)]
    public static partial int hts_idx_get_stat(HtsIndex index, int contig, out ulong mapped, out ulong unmapped);

    [LibraryImport(Library)]
    public static partial ulong hts_idx_get_n_no_coor(HtsIndex index);

    [LibraryImport(Library)]
    public static partial void hts_idx_destroy(nint index);

    [LibraryImport(Library)]
    public static partial HtsIterator sam_itr_queryi(HtsIndex index, int contig, long start, long end);

    [LibraryImport(Library)]
    public static partial HtsIterator hts_itr_query(HtsIndex index, int contig, long start, long end,
        delegate* unmanaged<Bgzf*, nint, Bam1*, int*, long*, long*, int> read);

    [LibraryImport(Library)]
    public static partial int bam_read1(Bgzf* bgzf, Bam1* record);

    [LibraryImport(Library)]
    public static partial void hts_itr_destroy(nint iterator);

    [LibraryImport(Library)]
    public static partial BcfHeaderHandle bcf_hdr_read(HtsFile file);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial BcfHeaderHandle bcf_hdr_init(string mode);

    [LibraryImport(Library)]
    public static partial int bcf_hdr_parse(BcfHeaderHandle header, byte* text);

    [LibraryImport(Library)]
    public static partial int bcf_hdr_format(BcfHeaderHandle header, int isBcf, KString* text);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int bcf_hdr_write(HtsFile file, BcfHeaderHandle header);

    [LibraryImport(Library)]
    public static partial void bcf_hdr_destroy(nint header);

    [LibraryImport(Library)]
    public static partial BcfRecordHandle bcf_init();

    [LibraryImport(Library)]
    public static partial void bcf_destroy(nint record);

    [LibraryImport(Library)]
    public static partial int bcf_read(HtsFile file, BcfHeaderHandle header, BcfRecordHandle record);

    [LibraryImport(Library, SetLastError = true)]
    public static partial int bcf_write(HtsFile file, BcfHeaderHandle header, BcfRecordHandle record);

    [LibraryImport(Library)]
    public static partial int vcf_format(BcfHeaderHandle header, BcfRecordHandle record, KString* line);

    [LibraryImport(Library)]
    public static partial int vcf_parse(KString* line, BcfHeaderHandle header, BcfRecordHandle record);

    [LibraryImport(Library, StringMarshalling = Utf8, SetLastError = true)]
    public static partial int bcf_index_build3(string path, string indexPath, int minShift, int threads);
}
