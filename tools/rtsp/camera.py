"""A camera on loopback, made of GStreamer's RTSP server. It flashes and beeps together every two seconds.

usage: camera.py PORT SOUND [digest|basic PASSWORD]     It prints its port once it listens; 0 takes a free one.
"""
import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstRtsp", "1.0")
gi.require_version("GstRtspServer", "1.0")
from gi.repository import GLib, Gst, GstRtsp, GstRtspServer

PERIOD, LENGTH = 2 * Gst.SECOND, Gst.SECOND // 5
SESSION_TIMEOUT = 10
VIDEO = """videotestsrc is-live=true pattern=ball ! video/x-raw,format=I420,width=640,height=360,framerate=25/1
    ! videobalance name=flash ! x264enc tune=zerolatency speed-preset=ultrafast key-int-max=40 threads=1"""
TONE = """audiotestsrc is-live=true samplesperbuffer={samples} ! audio/x-raw,format=S16LE,rate={rate},channels=1
    ! volume name=beep ! audioconvert"""
SOUNDS = {
    "pcma": (8000, "alawenc ! rtppcmapay name=pay1"),
    "pcmu": (8000, "mulawenc ! rtppcmupay name=pay1"),
    "g722": (16000, "avenc_g722 ! rtpg722pay name=pay1"),
    "l16": (16000, "rtpL16pay name=pay1 pt=97"),
    "aac": (48000, "avenc_aac ! rtpmp4gpay name=pay1 pt=97"),
    "latm": (48000, "avenc_aac ! rtpmp4apay name=pay1 pt=97"),
    "opus": (48000, "opusenc ! rtpopuspay name=pay1 pt=97"),
    "mp3": (48000, "lamemp3enc ! mpegaudioparse ! rtpmpapay name=pay1 max-ptime=30000000"),
    "ts": (48000, "avenc_aac ! aacparse ! queue ! mux."),
}


def mark(element, name, on, off):
    def probe(_pad, info):
        element.set_property(name, on if info.get_buffer().pts % PERIOD >= PERIOD - LENGTH else off)
        return Gst.PadProbeReturn.OK

    element.get_static_pad("sink").add_probe(Gst.PadProbeType.BUFFER, probe)


def configure(_factory, media):
    mark(media.get_element().get_by_name("flash"), "brightness", 0.8, 0.0)
    mark(media.get_element().get_by_name("beep"), "volume", 1.0, 0.0)


def require_login(server, factory, method, password):
    token = GstRtspServer.RTSPToken()
    token.set_string("media.factory.role", "user")
    auth = GstRtspServer.RTSPAuth()
    auth.set_supported_methods(getattr(GstRtsp.RTSPAuthMethod, method.upper()))
    auth.add_digest("admin", password, token)
    auth.add_basic(GstRtspServer.RTSPAuth.make_basic("admin", password), token)
    server.set_auth(auth)
    role = "user, media.factory.access=(boolean)true, media.factory.construct=(boolean)true"
    factory.add_role_from_structure(Gst.Structure.new_from_string(role))


def main(port, sound, *login):
    Gst.init(None)
    rate, coder = SOUNDS[sound]
    payloader = "queue ! mpegtsmux name=mux ! rtpmp2tpay" if sound == "ts" else "rtph264pay pt=96 mtu=600"
    factory = GstRtspServer.RTSPMediaFactory()
    factory.set_launch(f"( {VIDEO} ! {payloader} name=pay0 {TONE.format(rate=rate, samples=rate // 50)} ! {coder} )")
    factory.connect("media-configure", configure)
    server = GstRtspServer.RTSPServer(address="127.0.0.1", service=port)
    server.get_mount_points().add_factory("/live", factory)
    shorten = lambda _client, session: session.set_timeout(SESSION_TIMEOUT)
    server.connect("client-connected", lambda _server, client: client.connect("new-session", shorten))
    GLib.timeout_add_seconds(1, lambda: server.get_session_pool().cleanup() >= 0)
    if login:
        require_login(server, factory, *login)
    server.attach(None)
    print(server.get_bound_port(), flush=True)
    GLib.MainLoop().run()


main(*sys.argv[1:])
