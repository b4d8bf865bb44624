#include "codec/testing/photos.h"

#include <stdexcept>

#include "codec/testing/turbo.h"

namespace huffjpeg::test {
namespace {

using namespace std::literals;

constexpr TiffWriter kBig;
constexpr TiffWriter kLittle(false);
constexpr std::string_view kIptc = "\x1C\x02\x00\x00\x02\x00\x04\x1C\x02\x74\x00\x0A(c) Agency"sv;
constexpr const char* kContainer =
    " xmlns:Container='http://ns.google.com/photos/1.0/container/'"
    " xmlns:Item='http://ns.google.com/photos/1.0/container/item/'";
constexpr const char* kCamera = " xmlns:GCamera='http://ns.google.com/photos/1.0/camera/'";
constexpr const char* kGainMap =
    " xmlns:hdrgm='http://ns.adobe.com/hdr-gain-map/1.0/' hdrgm:Version='1.0'";
constexpr const char* kExtension =
    " xmlns:xmpNote='http://ns.adobe.com/xmp/note/' xmpNote:HasExtendedXMP='";
constexpr const char* kDigest = "0123456789ABCDEF0123456789ABCDEF";

std::string exif(const TiffWriter& writer, std::vector<TiffEntry> own = {},
                 const std::vector<TiffEntry>& thumbnail = {}) {
  own.insert(own.end(), {writer.shorts(0xA002, {96}), writer.shorts(0xA003, {64})});
  return exif_segment(writer.file(
      {{0x010F, 2, "Maker\0"s}, writer.shorts(0x0112, {6}), {0x8769, 4, "", own}}, thumbnail));
}

std::string directory(const std::vector<std::tuple<std::string, std::string, std::size_t>>& items) {
  std::string xml = "<Container:Directory><rdf:Seq>";
  for (const auto& [mime, semantic, length] : items) {
    xml +=
        "<rdf:li rdf:parseType='Resource'><Container:Item Item:Mime='" + mime + "' Item:Semantic='";
    xml += semantic + "' Item:Length='" + std::to_string(length) + "'/></rdf:li>";
  }
  return xml + "</rdf:Seq></Container:Directory>";
}

// A note that is a directory with a preview's offset and size, as Minolta's and Olympus' are. The
// preview lies in the note, or else after the image.
std::string photo_with_maker_preview(const std::string& preview, bool inside) {
  const auto file = [&](std::size_t offset) {
    const std::string tiff =
        kLittle.file({{0x0088, 4, kLittle.number(offset, 4)}, kLittle.size_of(0x0089, preview)});
    const std::string note = "OLYMP\0\1\0"s + tiff.substr(8) + (inside ? preview : "");
    return photo(96, 64, exif(kLittle, {{0x927C, 7, note}})) + (inside ? "" : preview);
  };
  const std::string draft = file(0);
  return file(draft.find(preview) - draft.find("II*"));
}

}  // namespace

std::string TiffWriter::number(std::size_t value, int size) const {
  std::string bytes;
  for (int i = 0; i < size; ++i)
    bytes += static_cast<char>(value >> 8 * (big_endian_ ? size - 1 - i : i));
  return bytes;
}

TiffEntry TiffWriter::shorts(int tag, const std::vector<int>& values) const {
  TiffEntry entry{tag, 3};
  for (const int value : values) entry.data += number(value, 2);
  return entry;
}

TiffEntry TiffWriter::rational(int tag, int value) const {
  return {tag, 5, number(value, 4) + number(1, 4)};
}

// Returns the offset of the directory's link to the next.
std::size_t TiffWriter::write(const std::vector<TiffEntry>& directory, std::string& out) const {
  out += number(directory.size(), 2);
  std::size_t at = out.size();
  out.append(12 * directory.size() + 4, '\0');
  for (const auto& [tag, type, data, below] : directory) {
    const bool points = type < 0 || !below.empty();
    const std::size_t count = points ? 1
                                     : data.size() / (type == 3   ? 2
                                                      : type == 4 ? 4
                                                      : type == 5 ? 8
                                                                  : 1);
    const bool is_inline = !points && data.size() <= 4;
    const std::string value =
        is_inline ? (data + number(0, 4)).substr(0, 4) : number(out.size(), 4);
    out.replace(at, 12, number(tag, 2) + number(points ? 4 : type, 2) + number(count, 4) + value);
    at += 12;
    if (!below.empty()) write(below, out);
    if (!is_inline) out.append(data).append(data.size() % 2, '\0');
  }
  return at;
}

std::string TiffWriter::file(const std::vector<TiffEntry>& first,
                             const std::vector<TiffEntry>& second) const {
  std::string out = (big_endian_ ? "MM" : "II") + number(42, 2) + number(8, 4);
  const std::size_t link = write(first, out);
  if (!second.empty()) write(second, out.replace(link, 4, number(out.size(), 4)));
  return out;
}

std::string text(ByteSpan bytes) { return std::string(as_text(bytes)); }

std::string app(int number, const std::string& payload) {
  return kBig.number(0xFFE0 + number, 2) + kBig.number(payload.size() + 2, 2) + payload;
}

std::string exif_segment(const std::string& tiff) { return app(1, "Exif\0\0"s + tiff); }

std::string xmp_packet(const std::string& body) {
  return "<x:xmpmeta xmlns:x='adobe:ns:meta/'>"
         "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"
         "<rdf:Description rdf:about=''" +
         body + "</rdf:Description></rdf:RDF></x:xmpmeta>";
}

std::string xmp_segment(const std::string& body) {
  return app(1, "http://ns.adobe.com/xap/1.0/\0"s + xmp_packet(body));
}

std::string extended_xmp_segments(const std::string& digest, const std::string& packet) {
  constexpr std::size_t kChunk = 700;
  const std::string header =
      "http://ns.adobe.com/xmp/extension/\0"s + digest + kBig.number(packet.size(), 4);
  std::string segments;
  for (std::size_t at = 0; at < packet.size(); at += kChunk) {
    segments += app(1, header + kBig.number(at, 4) + packet.substr(at, kChunk));
  }
  return segments;
}

std::string photoshop_resource(int number, const std::string& data) {
  return "8BIM" + kBig.number(number, 2) + "\0\0"s + kBig.number(data.size(), 4) + data +
         std::string(data.size() % 2, '\0');
}

std::string base64(const std::string& data) {
  const std::string digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const std::string padded = data + "\0\0"s;
  std::string out;
  for (std::size_t bit = 0; bit < 8 * data.size(); bit += 6) {
    out += digits[read16(&as_bytes(padded)[bit / 8]) >> (10 - bit % 8) & 63];
    if (bit / 6 % 72 == 71) out += "&#xA;";
  }
  return out;
}

std::string photo(int width, int height, const std::string& segments) {
  Bytes pixels;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      for (const int value : {255 * x / width, 255 * y / height, x * y % 64})
        append8(pixels, value);
    }
  }
  const std::string jpeg = text(*turbo::encode({pixels.data(), width, height}, {.quality = 75}));
  constexpr std::size_t kAfterJfif = 20;
  return jpeg.substr(0, kAfterJfif) + segments + jpeg.substr(kAfterJfif);
}

std::string secret_photo(int width, int height, const std::string& segments) {
  return photo(width, height, segments + "\xFF\xFE" + kBig.number(kSecret.size() + 2, 2) + kSecret);
}

std::string photo_with_pictures(int width, int height, const std::string& segments,
                                const std::vector<std::pair<int, std::string>>& pictures) {
  const auto image = [&](const std::string& list) {
    const std::string index = kBig.file(
        {{0xB000, 7, "0100"}, {0xB001, 4, kBig.number(pictures.size() + 1, 4)}, {0xB002, 7, list}});
    return photo(width, height, segments + app(2, "MPF\0"s + index));
  };
  const std::string draft = image(std::string(16 * (pictures.size() + 1), '\0'));
  std::string list = kBig.number(0x030000, 4) + kBig.number(draft.size(), 4) + kBig.number(0, 8);
  std::string trailer;
  for (const auto& [type, jpeg] : pictures) {
    const std::size_t offset = draft.size() + trailer.size() - draft.find("MPF\0"s) - 4;
    list += kBig.number(type, 4) + kBig.number(jpeg.size(), 4) + kBig.number(offset, 4) +
            kBig.number(0, 4);
    trailer += jpeg;
  }
  return image(list) + trailer;
}

std::vector<std::string> indexed_pictures_of(const std::string& jpeg) {
  const std::size_t found = jpeg.find("MPF\0"s);
  if (found == jpeg.npos) return {};
  const auto field = [&](std::size_t at) { return read32(&as_bytes(jpeg)[found + 4 + at]); };
  const std::size_t count = field(8 + 2 + 12 + 8);
  if (field(8 + 2 + 24 + 4) != 16 * count) throw std::runtime_error("the counts disagree");
  std::vector<std::string> pictures;
  for (std::size_t i = 0, at = field(8 + 2 + 24 + 8); i < count; ++i, at += 16) {
    const std::string picture = jpeg.substr(i == 0 ? 0 : found + 4 + field(at + 8), field(at + 4));
    if (!picture.starts_with("\xFF\xD8") || !picture.ends_with("\xFF\xD9")) {
      throw std::runtime_error("the index points at something that is not a JPEG");
    }
    if (i > 0) pictures.push_back(picture);
  }
  return pictures;
}

std::string motion_video() {
  return "\0\0\0\x10"s + "ftypmp42\0\0\0\0"s + "\0\0\0\x0E"s + "mdat" + kSecret;
}

std::string phone_photo(int orientation) {
  const std::string thumbnail = photo(40, 30);
  const std::string map =
      photo(200, 150, xmp_segment(std::string(kGainMap) + " hdrgm:GainMapMax='2'>"));
  const std::string tiff = kLittle.file(
      {{0x010F, 2, "Maker\0"s},
       kLittle.shorts(0x0112, {orientation}),
       {0x8769, 4, "", {kLittle.shorts(0xA002, {400}), kLittle.shorts(0xA003, {300})}}},
      {TiffWriter::pointer_to(0x0201, thumbnail), kLittle.size_of(0x0202, thumbnail)});
  const std::string xmp =
      " xmlns:tiff='http://ns.adobe.com/tiff/1.0/' tiff:ImageWidth='400' tiff:Orientation='" +
      std::to_string(orientation) + "'" + std::string(kGainMap) + kContainer + ">" +
      directory({{"image/jpeg", "Primary", 0}, {"image/jpeg", "GainMap", map.size()}});
  return photo_with_pictures(
      400, 300,
      exif_segment(tiff) + xmp_segment(xmp) +
          app(13, "Photoshop 3.0\0"s + photoshop_resource(0x0404, std::string(kIptc))),
      {{0, map}});
}

std::string camera_photo() {
  const TiffEntry gps{0x8825, 4, "", {{0, 1, "\2\3\0\0"s}, {0x1C, 7, kPlace}}};
  const std::string thumbnail = photo(48, 32);
  const std::string map =
      photo(48, 32, exif_segment(kBig.file({gps})) + xmp_segment(std::string(kGainMap) + ">"));
  const std::string position =
      kBig.number(12 + kPosition.size(), 4) + "\xA9xyz\0\x11\x15\xC7"s + kPosition;
  const std::string video =
      motion_video() + kBig.number(8 + position.size(), 4) + "udta" + position;
  const std::string tiff =
      kBig.file({{0x010F, 2, "Maker\0"s},
                 {0x8298, 2, kRights + '\0'},
                 {0x8769, 4, "", {{0x927C, 7, "note " + kPlace}}},
                 gps},
                {TiffWriter::pointer_to(0x0201, thumbnail), kBig.size_of(0x0202, thumbnail)});
  const std::string xmp =
      std::string(kGainMap) + kContainer + kCamera +
      " xmlns:p='http://ns.adobe.com/photoshop/1.0/' xmlns:dc='http://purl.org/dc/elements/1.1/' "
      "xmlns:drone='http://example.com/drone/'"
      " GCamera:MotionPhoto='1' dc:title='Caption' p:State='" +
      kPlace + "' drone:GpsLatitude='" + kPlace + "'><dc:rights>" + kRights + "</dc:rights>" +
      directory({{"image/jpeg", "Primary", 0},
                 {"image/jpeg", "GainMap", map.size()},
                 {"video/mp4", "MotionPhoto", video.size()}});
  const auto data_set = [](char number, const std::string& value) {
    return "\x1C\x02"s + number + kBig.number(value.size(), 2) + value;
  };
  const std::string iptc = data_set(90, kPlace) + data_set(116, kRights) + data_set(120, "Caption");
  return photo_with_pictures(96, 64,
                             exif_segment(tiff) + xmp_segment(xmp) +
                                 app(13, "Photoshop 3.0\0"s + photoshop_resource(0x0404, iptc)),
                             {{0, map}}) +
         video;
}

std::map<std::string, std::string> photos_with_secrets() {
  const std::string small = secret_photo(48, 32);
  std::string rows;
  while (rows.size() < 3 * 16 * 16) rows += kSecret;
  const std::string plain = exif(kBig);
  const auto with = [&](const std::string& segments) { return photo(96, 64, plain + segments); };
  const auto in_photoshop = [&](const std::string& resources) {
    const std::string all = photoshop_resource(0x0404, std::string(kIptc)) + resources;
    return with(app(13, "Photoshop 3.0\0"s + all.substr(0, 85)) +
                app(13, "Photoshop 3.0\0"s + all.substr(85)));
  };
  const std::string map =
      secret_photo(48, 32, xmp_segment(std::string(kGainMap) + " hdrgm:GainMapMax='2'>"));
  const std::string video = motion_video();
  const std::string jfif = with("");
  return {
      {"exif thumbnail",
       photo(96, 64,
             exif(kBig, {},
                  {kBig.shorts(0x0103, {6}), TiffWriter::pointer_to(0x0201, small),
                   kBig.size_of(0x0202, small)}))},
      {"exif strips",
       photo(96, 64,
             exif(kLittle, {},
                  {kLittle.shorts(0x0100, {16}), TiffWriter::pointer_to(0x0111, rows),
                   kLittle.size_of(0x0117, rows)}))},
      {"exif slack", photo(96, 64, exif_segment(plain.substr(10) + small))},
      {"second exif",
       with(exif(kBig, {}, {TiffWriter::pointer_to(0x0201, small), kBig.size_of(0x0202, small)}))},
      {"maker note preview", photo_with_maker_preview(small, true)},
      {"maker note trailer", photo_with_maker_preview(small, false)},
      {"mpf preview", photo_with_pictures(96, 64, plain, {{0x010001, small}})},
      {"mpf depth map", photo_with_pictures(96, 64, plain, {{0, small}})},
      {"gain map", photo_with_pictures(
                       96, 64,
                       plain +
                           xmp_segment(std::string(kGainMap) + kContainer + ">" +
                                       directory({{"image/jpeg", "Primary", 0},
                                                  {"image/jpeg", "GainMap", map.size()},
                                                  {"video/mp4", "MotionPhoto", video.size()}})) +
                           app(2, "urn:iso:std:iso:ts:21496:-1\0\0\0\0\0"s),
                       {{0, map}}) +
                       video},
      {"motion video", with(xmp_segment(std::string(kCamera) +
                                        " GCamera:MicroVideo='1' GCamera:MicroVideoOffset='" +
                                        std::to_string(video.size()) + "'>")) +
                           video},
      {"picture and video", with("") + "Image_Data" + small + "MotionPhoto_Data" + video},
      {"dynamic depth",
       with(xmp_segment(" xmlns:Device='http://ns.google.com/photos/dd/1.0/device/' "
                        "xmlns:Container='http://ns.google.com/photos/dd/1.0/container/' "
                        "xmlns:Item='http://ns.google.com/photos/dd/1.0/item/'><Device:Container "
                        "rdf:parseType='Resource'>" +
                        directory({{"image/jpeg", "", 0}, {"image/jpeg", "", small.size()}}) +
                        "</Device:Container>")) +
           small},
      {"original in xmp",
       with(xmp_segment(" xmlns:GImage='http://ns.google.com/photos/1.0/image/' GImage:Data='" +
                        base64(small) + "'>"))},
      {"unlisted picture", with("") + "junk" + small},
      {"photoshop thumbnail",
       in_photoshop(photoshop_resource(0x040C, std::string(28, '\0') + small))},
      {"iptc preview",
       with(app(13, "Photoshop 3.0\0"s +
                        photoshop_resource(0x0404, std::string(kIptc) + "\x1C\x02\xCA"s +
                                                       kBig.number(rows.size(), 2) + rows)))},
      {"xmp thumbnail", with(xmp_segment(" xmlns:xap='http://ns.adobe.com/xap/1.0/' "
                                         "xmlns:i='http://ns.adobe.com/xap/1.0/g/img/"
                                         "'><xap:Thumbnails><rdf:Alt><rdf:li i:image='" +
                                         base64(small) + "'/></rdf:Alt></xap:Thumbnails>"))},
      {"xmp picture of no known kind",
       with(xmp_segment(" xmlns:new='http://example.com/new/'><new:Copy>" + base64(small) +
                        "</new:Copy>"))},
      {"extended xmp depth map",
       with(xmp_segment(std::string(kExtension) + kDigest +
                        "' xmlns:GDepth='http://ns.google.com/photos/1.0/depthmap/' "
                        "GDepth:Mime='image/jpeg'>") +
            extended_xmp_segments(
                kDigest,
                xmp_packet(
                    " xmlns:GDepth='http://ns.google.com/photos/1.0/depthmap/' GDepth:Data='" +
                    base64(small) + "'>")))},
      {"jfxx thumbnail", photo(96, 64, app(0, "JFXX\0\x10"s + small) + plain)},
      {"jfif thumbnail",
       jfif.substr(0, 2) + app(0, jfif.substr(6, 12) + "\x10\x10" + rows) + jfif.substr(20)},
      {"preview over two segments", with(app(2, small.substr(0, 30)) + app(3, small.substr(30)))},
  };
}

std::map<std::string, std::string> photos_with_words() {
  const std::string history = std::string(1500, ' ').insert(700, "retouched");
  const std::string signed_box = kBig.number(38, 4) + "jumb" + kBig.number(30, 4) +
                                 "jumdc2pa\0\x11\0\x10\x80\0\0\xAA\0\x38\x9B\x71\x03"s + "c2pa\0"s;
  const std::string knot =
      kBig.number(1, 2) + kBig.number(1 << 22, 4) + kBig.number(1 << 23, 4) + std::string(16, '\0');
  return {
      {"iptc",
       photo(96, 64, app(13, "Photoshop 3.0\0"s + photoshop_resource(0x0404, std::string(kIptc))))},
      {"utf8 caption", photo(96, 64,
                             exif_segment(kBig.file({{0x010E, 129,
                                                      std::string(700, 'a') + "Stra\xC3\x9F"
                                                                              "e\0"s}})))},
      {"extended xmp",
       photo(
           96, 64,
           xmp_segment(std::string(kExtension) + kDigest + "'>") +
               extended_xmp_segments(
                   kDigest,
                   xmp_packet(
                       " xmlns:photoshop='http://ns.adobe.com/photoshop/1.0/' photoshop:History='" +
                       history + "'>")))},
      {"credentials",
       photo(96, 64,
             app(11, "JP\0\1\0\0\0\1"s + signed_box) +
                 xmp_segment(
                     " xmlns:t='http://purl.org/dc/terms/' t:provenance='self#jumbf=c2pa'>"))},
      {"adobe rgb", photo(96, 64,
                          exif_segment(kLittle.file({{0x010F, 2, "Maker\0"s},
                                                     {0x8769,
                                                      4,
                                                      "",
                                                      {kLittle.shorts(0xA001, {0xFFFF}),
                                                       {0xA005, 4, "", {{1, 2, "R03\0"s}}}}}})))},
      {"geometry",
       photo(96, 64,
             exif_segment(kBig.file({kBig.shorts(0x0100, {96}),
                                     kBig.shorts(0x0101, {64}),
                                     kBig.shorts(0x0112, {6}),
                                     kBig.rational(0x011A, 300),
                                     kBig.rational(0x011B, 150),
                                     {0x8769,
                                      4,
                                      "",
                                      {kBig.shorts(0x9214, {10, 20, 6, 4}),
                                       {0x927C, 7, "no picture here"},
                                       kBig.shorts(0xA002, {96}),
                                       kBig.shorts(0xA003, {64})}}})) +
                 xmp_segment(
                     " xmlns:t='http://ns.adobe.com/tiff/1.0/' "
                     "xmlns:exif='http://ns.adobe.com/exif/1.0/' "
                     "xmlns:mwg-rs='http://www.metadataworkinggroup.com/schemas/regions/' "
                     "xmlns:stArea='http://ns.adobe.com/xmp/sType/Area#'"
                     " t:ImageWidth = \"96\" t:XResolution='300/1' "
                     "t:YResolution='150/1'>\n<t:Orientation> 6 "
                     "</t:Orientation><exif:PixelYDimension>64</exif:PixelYDimension>"
                     "<mwg-rs:Regions rdf:parseType='Resource'><mwg-rs:RegionList><rdf:Bag><rdf:li "
                     "rdf:parseType='Resource'><mwg-rs:Name>Left</mwg-rs:Name>"
                     "<mwg-rs:Area stArea:x='0.1' stArea:y='0.25' stArea:w='0.2' "
                     "stArea:h='0.3'/></rdf:li></rdf:Bag></mwg-rs:RegionList></mwg-rs:Regions>") +
                 app(13, "Photoshop 3.0\0"s + photoshop_resource(0x07D0, knot)))},
  };
}

}  // namespace huffjpeg::test
